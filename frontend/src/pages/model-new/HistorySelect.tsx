import { Select } from "@mantine/core";

import { versionOption } from "../../lib/labels";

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
      data={histories?.map(versionOption)}
      value={value || null}
      onChange={(id) => id && onChange(id)}
    />
  );
}
