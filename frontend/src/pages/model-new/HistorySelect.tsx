import { Select } from "@mantine/core";

interface Props {
  histories: { id: string; name: string; version: number }[] | undefined;
  value: string;
  onChange: (id: string) => void;
}

export function HistorySelect({ histories, value, onChange }: Props) {
  return (
    <Select
      label="History"
      searchable
      data={histories?.map(({ id, name, version }) => ({
        value: id,
        label: version > 1 ? `${name} (version ${version})` : name,
      }))}
      value={value || null}
      onChange={(id) => id && onChange(id)}
    />
  );
}
