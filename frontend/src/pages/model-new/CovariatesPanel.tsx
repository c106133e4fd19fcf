import { Button, Group, Select, Textarea } from "@mantine/core";
import { type ReactNode, useState } from "react";

import type { Schemas } from "../../api/client";
import { Panel } from "../../components/Panel";
import { LOAN_AGE, quoted, treatmentsOf, withTerm } from "./formula";

interface Props {
  columns: Schemas["HistorySummary"]["columns"];
  hasAge: boolean;
  terms: string;
  onChange: (terms: string) => void;
  children: ReactNode;
}

export function CovariatesPanel({ columns, hasAge, terms, onChange, children }: Props) {
  const [column, setColumn] = useState<string | null>(null);
  const [chosen, setChosen] = useState<string | null>(null);
  const treatments = column ? treatmentsOf(column, columns[column]?.type) : {};
  const treatment = chosen ?? Object.keys(treatments)[0];
  const usable = Object.keys(columns).filter(
    (name) => columns[name]?.type !== "date" && name !== LOAN_AGE,
  );
  const pick = (name: string | null) => {
    setColumn(name);
    setChosen(null);
  };
  const add = () => {
    const write = treatments[treatment ?? ""];
    if (column && write) onChange(withTerm(terms, write(quoted(column))));
    pick(null);
  };
  return (
    <Panel
      title="Covariates"
      note="Use only what was known beforehand. With none, all loans are alike."
    >
      <Group align="flex-end" gap="sm">
        <Select
          w={280}
          label="Covariate"
          placeholder="Choose a column"
          searchable
          data={[...(hasAge ? [{ value: LOAN_AGE, label: "The loan's age" }] : []), ...usable]}
          value={column}
          onChange={pick}
        />
        <Select
          w={280}
          label="Taken"
          disabled={!column}
          data={Object.keys(treatments)}
          value={treatment ?? null}
          onChange={setChosen}
        />
        <Button variant="default" disabled={!column} onClick={add}>
          Add to the formula
        </Button>
      </Group>
      <Textarea
        label="Formula"
        autosize
        styles={{ input: { fontFamily: "monospace" } }}
        spellCheck={false}
        description="You can edit it too: clip(debt / assets, 0, 2) is a clipped ratio, a:b a product, and merge(rating, 'A', 'AA') joins categories."
        value={terms}
        onChange={(event) => onChange(event.currentTarget.value)}
      />
      {children}
    </Panel>
  );
}
