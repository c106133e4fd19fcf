import { Anchor, Select, SimpleGrid, Stack } from "@mantine/core";

import type { Schemas } from "../../../api/client";
import { Choice } from "../../../components/Choice";
import { NumberField } from "../../../components/NumberField";
import { EXITS, TIME_UNITS } from "../../model-new/duration/draft";
import { percentOf, STUDY_TERMS, type Terms } from "./terms";

type NumberKey = {
  [Key in keyof Terms]-?: NonNullable<Terms[Key]> extends number ? Key : never;
}[keyof Terms];

const REPAYMENTS = {
  annuity: "Annuity over the term",
  "straight-line": "Equal parts over the term",
  bullet: "All at the end",
  "over-life": "Annuity over its actual life",
};

interface Props {
  model: Schemas["ModelView"];
  /** Those that may hold the amounts. */
  columns: string[];
  terms: Terms;
  onChange: (terms: Terms) => void;
}

export function TermsFields({ model, columns, terms, onChange }: Props) {
  const spec = model.spec as Schemas["DurationSpec"];
  const set = (changes: Terms) => onChange({ ...terms, ...changes });
  const number = (key: NumberKey, label: string, placeholder = "0") => (
    <NumberField
      label={label}
      placeholder={placeholder}
      required={!placeholder}
      whole={key.endsWith("months")}
      value={terms[key]}
      onChange={(value) => set({ [key]: value })}
    />
  );
  const percent = (key: NumberKey, label: string, placeholder = "0") => (
    <NumberField
      label={label}
      placeholder={placeholder}
      required={!placeholder}
      value={percentOf(terms[key])}
      onChange={(value) => set({ [key]: value && Number((value / 100).toPrecision(12)) })}
    />
  );
  return (
    <Stack gap="xs" w="100%">
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <Select
          label="Column of amounts"
          placeholder="None: one amount for all"
          searchable
          clearable
          data={columns}
          value={terms.amount_column ?? null}
          onChange={(amount_column) => set({ amount_column, amount: undefined })}
        />
        {!terms.amount_column && number("amount", "Amount", "")}
        <Choice
          label="Repayment"
          choices={REPAYMENTS}
          value={terms.repayment}
          onChange={(repayment) => repayment && set({ repayment })}
        />
        {number("term_months", "Term, months", "120")}
        {number("free_months", "Interest-free months")}
        {percent("interest_rate", "Interest, effective % a year", "")}
        {percent("discount_rate", "Discount rate, % a year")}
        {percent("funding_rate", "Cost of funds, % a year", "The discount rate")}
        {percent("lgd", "Loss on default, %", "45")}
        {number("opening_fee", "Opening fee")}
        {number("monthly_fee", "Monthly fee")}
        {number("opening_cost", "Opening cost")}
        {number("monthly_cost", "Monthly cost")}
        {!spec.exit && (
          <Choice
            label="The model's exit is"
            required
            placeholder="Choose"
            choices={EXITS}
            value={terms.exit}
            onChange={(exit) => set({ exit })}
          />
        )}
        {!spec.time_unit && (
          <Choice
            label="Its times are in"
            required
            placeholder="Choose"
            choices={TIME_UNITS}
            value={terms.time_unit}
            onChange={(time_unit) => set({ time_unit })}
          />
        )}
      </SimpleGrid>
      <Anchor component="button" fz="sm" w="fit-content" onClick={() => set(STUDY_TERMS)}>
        Fill in an example: Swedish store credit, 1993–96, in kronor
      </Anchor>
    </Stack>
  );
}
