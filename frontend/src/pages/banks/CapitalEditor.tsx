import { Button, Group, SimpleGrid, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { client, refetchAll } from "../../api/client";
import { dataOf } from "../../api/jobs";
import { postFile } from "../../api/upload";
import { Choice } from "../../components/Choice";
import { EditableGrid } from "../../components/EditableGrid";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { counted } from "../../lib/format";
import { type Common, figuresOf, HEADERS, UNITS } from "./figures";

export interface Draft {
  cells: string[][];
  /** Of the file that filled the grid. */
  notices?: string[];
  /** That file, until a cell is changed. Saving it keeps its name and hash with the figures. */
  source?: { file: File; options?: object };
}

interface Props {
  draft: Draft;
  onChange: (draft: Draft | null) => void;
}

export function CapitalEditor({ draft, onChange }: Props) {
  const [common, setCommon] = useState<Common>({});
  const save = useMutation({
    mutationFn: async () => {
      const { cells, source } = draft;
      const given = Object.fromEntries(Object.entries(common).filter(([, value]) => value));
      if (source)
        await postFile("/banks/from-file", source.file, {
          options: { ...source.options, ...given },
        });
      else dataOf(await client.POST("/api/v1/banks", { body: figuresOf(cells, common) }));
      await refetchAll();
    },
    onSuccess: () => onChange(null),
  });
  const rows = draft.cells.filter((line) => line.some((text) => text.trim())).length;
  const standIns = new Map(
    Object.entries({ Date: common.as_of, Currency: common.currency, Unit: common.unit }),
  );
  return (
    <Panel
      title="Figures to save"
      note="Nothing is stored yet. Saving replaces a bank's figures of the same date. Only the bank and its capital are needed, in the currency and unit of its portfolios. Income is a year's. The grid takes a paste from Excel."
      actions={
        <Group gap="xs">
          <Button variant="default" onClick={() => onChange(null)}>
            Discard
          </Button>
          <Button disabled={!rows} loading={save.isPending} onClick={() => save.mutate()}>
            {rows ? `Save ${counted(rows, "row")}` : "Save"}
          </Button>
        </Group>
      }
    >
      <ProblemAlert error={save.error} />
      <Notices notices={draft.notices} />
      <SimpleGrid cols={{ base: 3, md: 4 }} spacing="sm">
        <TextInput
          type="date"
          label="Date of rows without one"
          value={common.as_of ?? ""}
          onChange={(event) => setCommon({ ...common, as_of: event.currentTarget.value })}
        />
        <TextInput
          label="Their currency"
          placeholder="As the portfolios"
          value={common.currency ?? ""}
          onChange={(event) => setCommon({ ...common, currency: event.currentTarget.value.trim() })}
        />
        <Choice
          label="Their unit"
          placeholder="As the portfolios"
          clearable
          choices={UNITS}
          value={common.unit}
          onChange={(unit) => setCommon({ ...common, unit })}
        />
      </SimpleGrid>
      <div className="named-rows">
        <EditableGrid
          headers={HEADERS}
          cells={draft.cells}
          placeholder={(_, column) => standIns.get(HEADERS[column] ?? "") ?? ""}
          onChange={(cells) => onChange({ cells, notices: draft.notices })}
        />
      </div>
    </Panel>
  );
}
