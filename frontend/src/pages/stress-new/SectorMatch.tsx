import { Select, SimpleGrid } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { useLabels } from "../../api/useLabels";
import { Panel } from "../../components/Panel";

const NOT_GIVEN = "(not given)";

/** Which of the model's sectors each of the portfolio's follows. Only spelling is passed over. */
export function useSectorMatch(
  ids: string[],
  model: Schemas["ModelView"] | undefined,
  applies: boolean,
  original: Record<string, string> = {},
) {
  const [picked, setPicked] = useState(new Map(Object.entries(original)));
  const { labels } = useLabels(ids, "sector");
  const content = model?.content;
  // Under one common variance, or none, a hazard model takes any segments.
  const bySegment =
    content &&
    "segments" in content &&
    Object.keys(content.variances).some((name) => name !== "variance");
  const known = !applies
    ? []
    : bySegment
      ? content.segments
      : content && "sectors" in content
        ? Object.keys(content.sectors)
        : [];
  const folded = (name: string) =>
    name
      .toLowerCase()
      .split(/[\s_-]+/)
      .join(" ");
  const byName = (label: string) =>
    known.find((name) => name === label) ??
    known.find(
      (name) => folded(name) === folded(label) || (label === NOT_GIVEN && known.length === 1),
    );
  const rows = (labels ?? []).map((label) => ({
    label,
    follows: known.find((name) => name === picked.get(label)) ?? byName(label),
  }));
  const open = known.length ? rows.filter(({ follows }) => !follows).length : 0;
  return {
    rows,
    known,
    open,
    complete: Boolean(ids.length && labels && model) && !open,
    chosen: Object.fromEntries(
      rows.flatMap(({ label, follows }) =>
        follows && follows !== label ? [[label, follows]] : [],
      ),
    ),
    pick: (labels: string[], name: string) =>
      setPicked(new Map([...picked, ...labels.map((label) => [label, name] as const)])),
  };
}

export function SectorMatch({
  match: { rows, known, pick },
}: {
  match: ReturnType<typeof useSectorMatch>;
}) {
  const open = rows.flatMap(({ label, follows }) => (follows ? [] : label));
  if (!rows.length || !known.length) return null;
  return (
    <Panel
      title="Sectors"
      note="Each of the portfolio's sectors, and the model's that it follows."
      actions={
        open.length > 1 && (
          <Select
            size="xs"
            aria-label="All unmatched sectors follow"
            placeholder="All unmatched follow…"
            data={known}
            value={null}
            onChange={(name) => name && pick(open, name)}
          />
        )
      }
    >
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        {rows.map(({ label, follows }) => (
          <Select
            key={label}
            size="xs"
            label={label}
            placeholder="Choose"
            error={!follows}
            data={known}
            value={follows ?? null}
            onChange={(name) => name && pick([label], name)}
          />
        ))}
      </SimpleGrid>
    </Panel>
  );
}
