import { Checkbox, Select, SimpleGrid, Table, Textarea } from "@mantine/core";
import { type ReactNode, useState } from "react";

import type { Schemas } from "../../../api/client";
import { Panel } from "../../../components/Panel";
import { quoted, treatmentsOf } from "../formula";
import { isYesOrNo } from "./draft";
import { hasTerms, replaced } from "./terms";

export type Equations = Record<(typeof SIDES)[number], string>;
const SIDES = ["selection", "outcome"] as const;

interface Props {
  columns: Schemas["HistorySummary"]["columns"];
  /** What the outcome equation explains. */
  outcome: string;
  terms: Equations;
  onChange: (terms: Equations) => void;
  children: ReactNode;
}

export function EquationsPanel({ columns, outcome, terms, onChange, children }: Props) {
  const titles = { selection: "granting", outcome };
  return (
    <Panel
      title="Covariates"
      note={`Use only what was known at the application. Tick a column for both to judge how the lender uses it. At least one should explain granting but not ${outcome}, such as the branch.`}
    >
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="xl">
        <Table verticalSpacing={2}>
          <Table.Thead>
            <Table.Tr>
              <Table.Th>Column</Table.Th>
              {SIDES.map((side) => (
                <Table.Th key={side}>Explains {titles[side]}</Table.Th>
              ))}
              <Table.Th>Taken</Table.Th>
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {Object.entries(columns).map(([name, column]) => (
              <ColumnRow key={name} {...{ name, column, titles, terms, onChange }} />
            ))}
          </Table.Tbody>
        </Table>
        <SimpleGrid spacing="sm" style={{ alignContent: "start" }}>
          {SIDES.map((side) => (
            <Textarea
              key={side}
              label={`Formula for ${titles[side]}`}
              description={
                side === "selection"
                  ? "You can edit these too: clip(debt / income, 0, 2) is a clipped ratio, and a:b a product."
                  : "Read for granted loans only, so it may use the amount lent."
              }
              autosize
              minRows={2}
              spellCheck={false}
              styles={{ input: { fontFamily: "monospace" } }}
              value={terms[side]}
              onChange={(event) => onChange({ ...terms, [side]: event.currentTarget.value })}
            />
          ))}
          {children}
        </SimpleGrid>
      </SimpleGrid>
    </Panel>
  );
}

interface RowProps extends Pick<Props, "terms" | "onChange"> {
  name: string;
  column: Schemas["HistoryColumn"];
  titles: Equations;
}

function ColumnRow({ name, column, titles, terms, onChange }: RowProps) {
  const [chosen, setChosen] = useState<string>();
  // With no name, loan_age is an ordinary column here.
  const treatments = treatmentsOf("", isYesOrNo(column) && !column.missing ? "flag" : column.type);
  const ways = Object.keys(treatments);
  const written = (way?: string) => treatments[way ?? ""]?.(quoted(name)) ?? "";
  const used = (side: keyof Equations) => ways.find((way) => hasTerms(terms[side], written(way)));
  const way = used("selection") ?? used("outcome") ?? chosen ?? ways[0];
  const changed = (side: keyof Equations, next?: string) =>
    replaced(terms[side], written(used(side)), written(next));
  const take = (next: string) => {
    setChosen(next);
    const retaken = (side: keyof Equations) => (used(side) ? changed(side, next) : terms[side]);
    onChange({ selection: retaken("selection"), outcome: retaken("outcome") });
  };
  return (
    <Table.Tr h={35}>
      <Table.Td>{name}</Table.Td>
      {SIDES.map((side) => (
        <Table.Td key={side}>
          <Checkbox
            aria-label={`${name} explains ${titles[side]}`}
            checked={Boolean(used(side))}
            onChange={({ currentTarget: { checked } }) =>
              onChange({ ...terms, [side]: changed(side, checked ? way : undefined) })
            }
          />
        </Table.Td>
      ))}
      <Table.Td w={220}>
        {ways.length > 1 && SIDES.some(used) && (
          <Select
            size="xs"
            aria-label={`How ${name} is taken`}
            data={ways}
            value={way}
            onChange={(next) => next && take(next)}
          />
        )}
      </Table.Td>
    </Table.Tr>
  );
}
