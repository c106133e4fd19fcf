import { Button, Group, SimpleGrid, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";

import type { Schemas } from "../../api/client";
import { postFile } from "../../api/upload";
import { Choice } from "../../components/Choice";
import { EditableGrid } from "../../components/EditableGrid";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { required } from "../../lib/format";
import { withPath } from "../../lib/paths";
import { AGE_UNITS, LINKS, PERIODS } from "./HazardForm";

type Spec = Schemas["PublishedSpec"];
const BLANK: Spec = {
  kind: "hazard",
  formula: "",
  frequency: "annual",
  coefficients: {},
  variance: 0,
};

export function PublishedForm({ name, original = BLANK }: { name: string; original?: Spec }) {
  const navigate = useNavigate();
  const cellsOf = (values: object) =>
    Object.entries(values).map(([key, value]) => [key, [value].flat().join("; ")]);
  const [spec, setSpec] = useState(original);
  const [coefficients, setCoefficients] = useState(
    cellsOf({ Intercept: "", ...original.coefficients }),
  );
  const [categories, setCategories] = useState(cellsOf(original.categories ?? {}));
  const [variances, setVariances] = useState(
    cellsOf(
      typeof original.variance === "number" ? { "": original.variance || "" } : original.variance,
    ),
  );
  const set = (option: string) => (value: unknown) =>
    setSpec(withPath(spec, option, value === "" ? undefined : value));
  const save = useMutation({
    mutationFn: async () => {
      const bySegment = filled(variances, (text, segment) =>
        required(text, `The variance${segment && ` of ${segment}`}`),
      );
      if (!Object.keys(bySegment).length) throw new Error("Give a variance. It may be 0.");
      const model = {
        ...spec,
        formula: spec.formula?.includes("~") ? spec.formula : `~ ${spec.formula?.trim() || "1"}`,
        coefficients: filled(coefficients, (text, term) =>
          required(text, `The coefficient of ${term}`),
        ),
        categories: filled(categories, (text) => text.split(";").map((level) => level.trim())),
        variance: Object.keys(bySegment).length === 1 ? (bySegment[""] ?? bySegment) : bySegment,
      };
      return postFile<Schemas["ModelView"]>(
        "/models/import",
        new File([JSON.stringify(model)], "The model"),
        { name },
      );
    },
    onSuccess: ({ id }) => navigate(`/models/${id}`),
  });
  const text = (option: "formula" | "segment" | "age", label: string, description: string) => (
    <TextInput
      label={label}
      description={description}
      value={spec[option] ?? ""}
      onChange={(event) => set(option)(event.currentTarget.value)}
    />
  );
  return (
    <>
      <Panel title="The model's form">
        {text(
          "formula",
          "Covariates",
          "The portfolio's columns, such as: score + rating + log(sales)",
        )}
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Choice
            label="Link"
            choices={LINKS}
            value={spec.link ?? "cloglog"}
            onChange={set("link")}
          />
          <Choice
            label="A period is in"
            choices={PERIODS}
            value={spec.frequency}
            onChange={set("frequency")}
          />
          {text(
            "segment",
            "Column of segments",
            "Such as sector. Left empty, all share one effect.",
          )}
          <NumberField
            label="Persistence of the effects"
            placeholder="0"
            value={spec.persistence}
            onChange={set("persistence")}
          />
          {spec.formula?.includes("loan_age") && (
            <>
              {text("age", "Column of ages or start dates", "It gives loan_age.")}
              <Choice
                label="Ages are in"
                choices={AGE_UNITS}
                value={spec.age_unit}
                onChange={set("age_unit")}
              />
            </>
          )}
        </SimpleGrid>
      </Panel>
      <SimpleGrid cols={{ base: 1, md: 3 }} style={{ alignItems: "start" }}>
        <Panel
          title="Coefficients"
          note="A category's is named like rating[T.B]. The grids take a paste."
        >
          <EditableGrid
            headers={["Term", "Coefficient"]}
            cells={coefficients}
            onChange={setCoefficients}
          />
        </Panel>
        <Panel title="Categories" note="With semicolons between them, and the reference first.">
          <EditableGrid
            headers={["Column", "Its levels"]}
            cells={categories}
            onChange={setCategories}
          />
        </Panel>
        <Panel title="Variances of the effects" note="For one variance, leave the segment empty.">
          <EditableGrid
            headers={["Segment", "Variance"]}
            cells={variances}
            onChange={setVariances}
          />
        </Panel>
      </SimpleGrid>
      <ProblemAlert error={save.error} title="The model was not saved" />
      <Group>
        <Button loading={save.isPending} onClick={() => save.mutate()}>
          Save model
        </Button>
      </Group>
    </>
  );
}

function filled<Value>(
  cells: string[][],
  read: (text: string, key: string) => Value,
): Record<string, Value> {
  const found = new Map<string, Value>();
  for (const [key = "", text = ""] of cells
    .map((row) => row.map((cell) => cell.trim()))
    .filter((row) => row.some(Boolean))) {
    if (found.has(key)) throw new Error(`"${key}" is listed twice.`);
    found.set(key, read(text, key));
  }
  return Object.fromEntries(found);
}
