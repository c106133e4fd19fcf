import { Autocomplete, Select, SimpleGrid, TextInput } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { usePortfolios } from "../../api/lists";
import { Panel } from "../../components/Panel";

export type Labels = Pick<
  Schemas["PortfolioFromUpload"],
  "name" | "bank" | "as_of" | "currency" | "unit"
>;

const UNITS = [
  { value: "one", label: "Ones" },
  { value: "thousand", label: "Thousands" },
  { value: "million", label: "Millions" },
  { value: "billion", label: "Billions" },
];
const CURRENCIES = ["EUR", "SEK", "USD", "GBP", "CHF", "DKK", "NOK"];

interface Props {
  labels: Labels;
  onChange: (labels: Labels) => void;
}

export function LabelsPanel({ labels, onChange }: Props) {
  const stored = usePortfolios().data?.items ?? [];
  const ofBank = stored.filter(({ bank }) => bank === (labels.bank?.trim() ?? null));
  const previous = ofBank.find(({ name }) => name === labels.name.trim());
  const set = (key: keyof Labels) => (value: string | null) =>
    onChange({ ...labels, [key]: value || undefined });
  const known = (values: (string | null)[]) => [...new Set(values.flatMap((value) => value ?? []))];
  return (
    <Panel title="What it is">
      <SimpleGrid cols={{ base: 2, md: 5 }} spacing="sm">
        <Autocomplete
          label="Name"
          required
          maxLength={200}
          data={known(ofBank.map(({ name }) => name))}
          value={labels.name}
          onChange={(name) => onChange({ ...labels, name })}
          description={previous && `This becomes version ${previous.version + 1}.`}
        />
        <Autocomplete
          label="Bank"
          maxLength={200}
          data={known(stored.map(({ bank }) => bank))}
          value={labels.bank ?? ""}
          onChange={set("bank")}
          description="Its next tape gets this mapping."
        />
        <TextInput
          label="As of"
          type="date"
          value={labels.as_of ?? ""}
          onChange={(event) => set("as_of")(event.currentTarget.value)}
        />
        <Autocomplete
          label="Currency"
          maxLength={20}
          data={CURRENCIES}
          value={labels.currency ?? ""}
          onChange={set("currency")}
        />
        <Select
          label="Amounts are in"
          data={UNITS}
          value={labels.unit}
          onChange={set("unit")}
          description="A label: nothing is rescaled."
        />
      </SimpleGrid>
    </Panel>
  );
}
