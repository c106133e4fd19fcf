import { Radio, SimpleGrid, Stack, Text, TextInput } from "@mantine/core";

import { EditableGrid } from "../../components/EditableGrid";
import { Panel } from "../../components/Panel";
import { typedNumber } from "../../lib/format";
import { type Correlations, editedPairs, matrixCells } from "./correlations";

const MOST_IN_MATRIX = 30;

interface Props {
  form: Correlations;
  /** Null if there are too many to type in. */
  sectors: string[] | null;
  onChange: (form: Correlations) => void;
}

export function CorrelationsPanel({ form, sectors, onChange }: Props) {
  const set = (change: Partial<Correlations>) => onChange({ ...form, ...change });
  const names = sectors ?? [];
  const number = (key: "asset" | "sector", label: string) => (
    <TextInput
      ml={32}
      w={120}
      aria-label={label}
      inputMode="decimal"
      value={form[key]}
      onChange={(event) => set({ [key]: event.currentTarget.value })}
    />
  );
  const invalid = (text: string) => !(Math.abs(typedNumber(text)) <= 1);
  return (
    <Panel
      title="Correlations"
      note="As fractions: 15% is 0.15. The grids take a paste from Excel."
    >
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="xl">
        <Radio.Group
          label="Between two borrowers of one sector (asset correlation)"
          value={form.within}
          onChange={(within) => set({ within: within as Correlations["within"] })}
        >
          <Stack gap="xs" mt="xs">
            <Radio
              value="basel"
              label="Basel's corporate formula"
              description="From 0.24 for the safest borrowers to 0.12 for the riskiest."
            />
            <Radio value="one" label="One value for all" />
            {form.within === "one" && number("asset", "Asset correlation")}
            <Radio
              value="by-sector"
              label="A value for each sector"
              disabled={!sectors}
              description={!sectors && "Too many sectors. Upload the file with a sector map."}
            />
            {form.within === "by-sector" && (
              <EditableGrid
                headers={["Asset correlation"]}
                rowLabels={names}
                placeholder={() => "Basel"}
                cells={names.map((name) => [form.assetBySector.get(name) ?? ""])}
                invalid={(text) => text !== "" && invalid(text)}
                onChange={(cells) =>
                  set({
                    assetBySector: new Map(names.map((name, row) => [name, cells[row]?.[0] ?? ""])),
                  })
                }
              />
            )}
          </Stack>
        </Radio.Group>
        <Radio.Group
          label="Between the sectors' factors"
          value={form.between}
          onChange={(between) => set({ between: between as Correlations["between"] })}
        >
          <Stack gap="xs" mt="xs">
            <Radio
              value="single"
              label="One factor moves all sectors"
              description="As in Basel: no credit for spreading loans over sectors."
            />
            <Radio value="one" label="One value for every pair" />
            {form.between === "one" && number("sector", "Correlation between sectors")}
            <Radio
              value="matrix"
              label="A matrix"
              disabled={names.length < 2 || names.length > MOST_IN_MATRIX}
              description={
                names.length > MOST_IN_MATRIX &&
                `The form takes up to ${MOST_IN_MATRIX} sectors; the API takes more.`
              }
            />
          </Stack>
        </Radio.Group>
      </SimpleGrid>
      {form.between === "matrix" && names.length <= MOST_IN_MATRIX && (
        <>
          <EditableGrid
            headers={names}
            rowLabels={names}
            cells={matrixCells(form, names)}
            invalid={invalid}
            onChange={(cells) => set({ pairs: editedPairs(form, names, cells) })}
          />
          <Text size="xs" c="dimmed">
            A cell also sets its mirror image. A paste must have the sectors in this order.
          </Text>
        </>
      )}
    </Panel>
  );
}
