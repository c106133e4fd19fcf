import { Select, SimpleGrid } from "@mantine/core";
import type { ReactNode } from "react";

import { Choice } from "../../../components/Choice";
import { NumberField } from "../../../components/NumberField";
import { levelLabel } from "../../../lib/format";
import { asFraction, inPercent, type Model, numberColumns, type Options } from "./options";

const REJECTED_SIZES = {
  mean: "Impute the granted loans' mean",
  median: "Impute the granted loans' median",
  given: "As given: the amounts applied for",
};
const LEVELS = [0.95, 0.99, 0.999];

interface Props {
  model: Model;
  options: Options;
  onChange: (options: Options) => void;
  children?: ReactNode;
}

export function PolicyFields({ model, options, onChange, children }: Props) {
  const set = (change: Options) => onChange({ ...options, ...change });
  const { content } = model;
  const granting = content && "selection_design" in content ? content.selection_design.inputs : {};
  const usual = options.size && options.size in granting ? "given" : "imputed";
  const isGiven = (options.rejected_sizes ?? usual) === "given";
  const top = options.levels?.at(-1) ?? 0.99;
  return (
    <SimpleGrid w="100%" cols={{ base: 2, md: 4 }} spacing="sm">
      <Select
        label="Column of loan sizes"
        placeholder="None: equal sizes"
        searchable
        clearable
        data={numberColumns(model)}
        value={options.size ?? null}
        onChange={(size) =>
          set({ size: size ?? undefined, equal_size: undefined, rejected_sizes: undefined })
        }
      />
      {options.size ? (
        <Choice
          label="Sizes of the rejected"
          choices={REJECTED_SIZES}
          value={isGiven ? "given" : (options.imputation ?? "mean")}
          onChange={(how = "mean") =>
            set(
              how === "given"
                ? { rejected_sizes: how, imputation: undefined }
                : { rejected_sizes: "imputed", imputation: how },
            )
          }
        />
      ) : (
        <NumberField
          label="Size of every loan"
          placeholder="1"
          value={options.equal_size}
          onChange={(equal_size) => set({ equal_size })}
        />
      )}
      <NumberField
        label="LGD, %"
        placeholder="45"
        max={100}
        value={inPercent(options.fixed_lgd)}
        onChange={(lgd) => set({ fixed_lgd: asFraction(lgd) })}
      />
      <NumberField
        label="Asset correlation, %"
        placeholder="0: no business cycle"
        value={inPercent(options.asset_correlation)}
        onChange={(share) => set({ asset_correlation: asFraction(share) })}
      />
      <Select
        label="VaR up to"
        data={[...new Set([...LEVELS, top])].map((at) => ({
          value: String(at),
          label: levelLabel(at),
        }))}
        value={String(top)}
        onChange={(next) => next && set({ levels: [...LEVELS.filter((at) => at < +next), +next] })}
      />
      <Choice
        label="Coefficients"
        choices={{ drawn: "Drawn, for estimation risk", known: "Taken as known" }}
        value={options.estimation_risk === false ? "known" : "drawn"}
        onChange={(how) => set({ estimation_risk: how !== "known" })}
      />
      {options.size && (
        <Choice
          label="Match the actual book's"
          choices={{ volume: "Volume", number: "Number of loans" }}
          value={options.equal ?? "volume"}
          onChange={(equal) => set({ equal })}
        />
      )}
      {content?.kind === "selection-survival" && (
        <NumberField
          label="Horizon, in the unit of the times"
          placeholder={String(content.horizon)}
          value={options.horizon}
          onChange={(horizon) => set({ horizon })}
        />
      )}
      {children}
    </SimpleGrid>
  );
}
