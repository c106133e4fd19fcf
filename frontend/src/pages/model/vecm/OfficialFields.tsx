import { Button, Group, Select, SimpleGrid, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { byId, client, type Schemas } from "../../../api/client";
import { dataOf } from "../../../api/jobs";
import { useSeriesList } from "../../../api/lists";
import { Choice } from "../../../components/Choice";
import { DropArea } from "../../../components/FileDrop";
import { Notices } from "../../../components/Notices";
import { ProblemAlert } from "../../../components/ProblemAlert";
import { counted } from "../../../lib/format";
import { macroSources, NO_OFFICIAL, type Official, seriesNames, withSeries } from "./official";

const GIVEN_AS = {
  level: "Levels, as the series",
  annualised: "Growth at an annual rate, %",
  yearly: "Growth on a year before, %",
  period: "Growth on the period before, %",
};
const FROM_LIBRARY = "\tlibrary ";
const WORDING = {
  latest: [
    "Drop an official forecast here, or choose a file",
    "Monthly, quarterly or annual paths, in any layout of series. Or pick series from the library below. Without paths, the forecast is endogenous.",
  ],
  dated: [
    "Drop dated official forecasts here, if you have them",
    'A table with a column "published", a column of periods, and a column for each series. ALFRED\'s files work too.',
  ],
} as const;

interface Props {
  model: Schemas["ModelView"];
  /** An evaluation needs dated vintages, which the library does not hold. */
  wanted: keyof typeof WORDING;
  value: Official;
  onChange: (value: Official) => void;
}

export function OfficialFields({ model, wanted, value, onChange }: Props) {
  const [file, setFile] = useState<Schemas["Read_VecmOfficial_"]>();
  const sources = macroSources(model.content as Schemas["VecmModel"]);
  const undated = wanted === "latest" && !value.official[0]?.published;
  const library = (useSeriesList().data?.items ?? []).filter(
    ({ name }) => undated && !model.inputs.some((each) => each.name === name),
  );
  const growthBesides = (source: string) =>
    Object.fromEntries(Object.entries(value.growth).filter(([name]) => name !== source));
  const pick = ({ official, columns }: Official, source: string, column: string | null) =>
    onChange({
      official,
      columns: { ...columns, [source]: column },
      growth: growthBesides(source),
    });
  const fetch = useMutation({
    mutationFn: async ({ id }: { id: string; source: string }) =>
      dataOf(await client.GET("/api/v1/series/{id}", byId(id))),
    onSuccess: ({ name, version, frequency, values, unit }, { source }) => {
      const added = { name: `${name}, version ${version}`, frequency, values, unit };
      pick(withSeries(value, added), source, added.name);
    },
  });
  const data = [
    { group: "In this forecast", items: seriesNames(value) },
    {
      group: "In the library",
      items: library.map(({ id, name, last }) => ({
        value: FROM_LIBRARY + id,
        label: `${name}, to ${last}`,
      })),
    },
  ];
  const [title, help] = WORDING[wanted];
  const take = (read?: Schemas["Read_VecmOfficial_"]) => {
    setFile(read);
    onChange({ ...NO_OFFICIAL, ...read?.content });
  };
  return (
    <Stack w="100%" gap="sm">
      {file ? (
        <Group gap="xs">
          <Text size="sm">{described({ ...NO_OFFICIAL, ...file.content })}</Text>
          <Button variant="subtle" size="compact-sm" onClick={() => take()}>
            Remove the file
          </Button>
        </Group>
      ) : (
        <DropArea
          route={`/models/${model.id}/checks/read-official`}
          title={title}
          help={help}
          onAnswer={take}
        />
      )}
      <Notices notices={file?.notices} />
      {(file || wanted === "latest") && (
        <SimpleGrid cols={{ base: 1, md: 3 }} spacing="sm">
          {sources.map((source) => (
            <Stack key={source} gap={4}>
              <Select
                label={`Path of ${source}`}
                placeholder="None: the model forecasts it"
                searchable
                clearable
                data={data}
                value={value.columns[source] ?? null}
                onChange={(next) =>
                  next?.startsWith(FROM_LIBRARY)
                    ? fetch.mutate({ id: next.slice(FROM_LIBRARY.length), source })
                    : pick(value, source, next)
                }
              />
              {value.columns[source] && (
                <Choice<keyof typeof GIVEN_AS>
                  size="xs"
                  aria-label={`The path of ${source} holds`}
                  choices={GIVEN_AS}
                  value={value.growth[source] ?? "level"}
                  onChange={(over = "level") => {
                    const own = over === "level" ? {} : { [source]: over };
                    onChange({ ...value, growth: { ...growthBesides(source), ...own } });
                  }}
                />
              )}
            </Stack>
          ))}
        </SimpleGrid>
      )}
      <ProblemAlert error={fetch.error} />
    </Stack>
  );
}

function described(given: Official): string {
  const dates = given.official.flatMap(({ published }) => published ?? []).sort();
  const when = dates.length
    ? `in ${counted(dates.length, "vintage")}, published from ${dates[0]} to ${dates.at(-1)}`
    : "with no date of publication";
  return `The file holds ${seriesNames(given).length} series, ${when}.`;
}
