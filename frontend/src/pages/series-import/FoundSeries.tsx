import { Button, Checkbox, Text, TextInput } from "@mantine/core";
import { IconSearch } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";

import type { Schemas } from "../../api/client";
import { DataTable } from "../../components/DataTable";
import { Empty } from "../../components/Empty";
import { Panel } from "../../components/Panel";
import { counted, plain } from "../../lib/format";
import { toggled } from "../../lib/url";
import { spanColumns } from "../series-library/spanColumns";

type Found = Schemas["FoundSeries"];
/** By a series' name in the file. */
export type Labels = Map<string, Schemas["SeriesLabels"]>;

interface Props {
  found: Found[];
  ticked: Set<string>;
  onTick: (names: string[]) => void;
  labels: Labels;
  onLabel: (labels: Labels) => void;
  actions: ReactNode;
}

export function FoundSeries({ found, ticked, onTick, labels, onLabel, actions }: Props) {
  const [search, setSearch] = useState("");
  const terms = search.toLowerCase().split(/\s+/);
  const shown = found.filter(({ name_in_file, title, unit }) =>
    terms.every((term) => `${name_in_file} ${title} ${unit}`.toLowerCase().includes(term)),
  );
  const label = (key: "name" | "unit", { name_in_file }: Found, placeholder: string) => (
    <TextInput
      size="xs"
      className="prefilled"
      miw={key === "name" ? 240 : 130}
      maxLength={200}
      aria-label={`${key === "name" ? "Name" : "Unit"} of ${name_in_file}`}
      placeholder={placeholder}
      value={labels.get(name_in_file)?.[key] ?? ""}
      onChange={(event) =>
        onLabel(
          new Map(labels).set(name_in_file, {
            ...labels.get(name_in_file),
            [key]: event.currentTarget.value,
          }),
        )
      }
    />
  );
  return (
    <Panel
      title={`${counted(found.length, "series", "series")} in the file`}
      note="Type over a name or a unit to change it. Later steps rely on units such as per cent."
      actions={
        <>
          <Button
            variant="subtle"
            size="compact-xs"
            onClick={() => onTick([...ticked, ...shown.map((each) => each.name_in_file)])}
          >
            Tick {search ? "these" : "all"}
          </Button>
          <Button variant="subtle" size="compact-xs" onClick={() => onTick([])}>
            Tick none
          </Button>
          {found.length > 1 && (
            <TextInput
              size="xs"
              type="search"
              aria-label="Search the file"
              placeholder="Search"
              leftSection={<IconSearch size={14} />}
              value={search}
              onChange={(event) => setSearch(event.currentTarget.value)}
            />
          )}
          {actions}
        </>
      }
    >
      <DataTable
        rows={shown}
        pageSize={20}
        marked={({ name_in_file }) => ticked.has(name_in_file)}
        columns={[
          {
            header: "",
            width: 28,
            cell: ({ name_in_file }) => (
              <Checkbox
                size="xs"
                aria-label={`Add ${name_in_file}`}
                checked={ticked.has(name_in_file)}
                onChange={() => onTick(toggled([...ticked], name_in_file))}
              />
            ),
          },
          {
            header: "Name",
            width: "30%",
            value: ({ name_in_file }) => name_in_file,
            cell: (series) => (
              <>
                {label("name", series, series.name)}
                {series.title !== series.name_in_file && (
                  <Text size="xs" c="dimmed" mt={2} lineClamp={2}>
                    {series.title}
                  </Text>
                )}
              </>
            ),
          },
          { header: "Unit", cell: (series) => label("unit", series, series.unit ?? "") },
          ...spanColumns(),
          {
            header: "Last value",
            number: true,
            value: ({ last_value }) => last_value,
            cell: ({ last_value }) =>
              last_value !== null && plain(Number(last_value.toPrecision(8))),
          },
          {
            header: "In the library",
            width: "18%",
            cell: ({ follows }) => <Succession follows={follows} />,
          },
        ]}
      />
      {!shown.length && <Empty title="No series matches" />}
    </Panel>
  );
}

function Succession({ follows }: { follows: Found["follows"] }) {
  if (!follows) return "New";
  const { version, added, changed, removed, doubt, refusal } = follows;
  if (refusal)
    return (
      <Text size="xs" c="var(--mantine-color-error)">
        {refusal} Give it another name.
      </Text>
    );
  if (doubt)
    return (
      <Text size="xs" c="#8a3000">
        Doubtful. {doubt} Give it another name or a prefix.
      </Text>
    );
  const changes = Object.entries({ added, revised: changed, removed }).flatMap(([what, count]) =>
    count ? `${count} ${what}` : [],
  );
  return `Version ${version + 1}: ${changes.join(", ") || "same values"}`;
}
