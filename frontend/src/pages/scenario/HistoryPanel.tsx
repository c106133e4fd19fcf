import { Button, CloseButton, Group, MultiSelect, Select, TextInput } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import type { Settle } from "../../components/ProblemAlert";

const DIRECTIONS = [
  { value: "up", label: "Up" },
  { value: "down", label: "Down" },
];

interface Props {
  scenario: Schemas["Scenario"];
  variables: string[];
  onChange: Settle;
}

export function HistoryPanel({
  scenario: { replay, path, worst_moves: moves = [] },
  variables,
  onChange,
}: Props) {
  const withOwn = (own: string[]) => [...new Set([...variables, ...own])];
  const period = (key: "first" | "last", label: string) => (
    <TextInput
      size="xs"
      w={96}
      label={label}
      value={replay?.[key]}
      onChange={(event) => onChange(`replay.${key}`, event.currentTarget.value.trim())}
    />
  );
  return (
    <Panel
      title="From history"
      note="Repeats, from the start, a past episode or a variable's worst run of periods."
    >
      {replay && (
        <Group align="flex-end" gap="xs">
          {period("first", "Replay from")}
          {period("last", "Replay to")}
          <MultiSelect
            size="xs"
            flex="1 0 170px"
            label="Variables replayed"
            placeholder={replay.variables ? "" : "All"}
            data={withOwn(replay.variables ?? [])}
            value={replay.variables ?? []}
            onChange={(names) => onChange("replay.variables", names.length ? names : undefined)}
          />
          <CloseButton
            aria-label="Remove the replay"
            onClick={() => onChange("replay", undefined)}
          />
        </Group>
      )}
      {moves.map((move, at) => (
        <Group key={at} align="flex-end" gap="xs">
          <Select
            size="xs"
            flex="1 0 170px"
            label="The worst move in"
            data={withOwn([move.variable])}
            value={move.variable}
            onChange={(name) => onChange(`worst_moves.${at}.variable`, name)}
          />
          <NumberField
            whole
            size="xs"
            w={76}
            label="Periods"
            value={move.periods}
            onChange={(count) => onChange(`worst_moves.${at}.periods`, count)}
          />
          <Select
            size="xs"
            w={130}
            label="Direction"
            placeholder="The harmful"
            clearable
            data={DIRECTIONS}
            value={move.direction ?? null}
            onChange={(way) => onChange(`worst_moves.${at}.direction`, way)}
          />
          <CloseButton
            aria-label={`Remove the worst move in ${move.variable}`}
            onClick={() => onChange("worst_moves", moves.toSpliced(at, 1))}
          />
        </Group>
      ))}
      <Group gap="xs">
        {!replay && !path && (
          <Button
            size="xs"
            variant="default"
            onClick={() => onChange("replay", { first: "2008Q1", last: "2009Q4" })}
          >
            Replay an episode
          </Button>
        )}
        <Button
          size="xs"
          variant="default"
          disabled={!variables.length}
          onClick={() =>
            onChange("worst_moves", [
              ...moves,
              { variable: variables[moves.length] ?? variables[0], periods: 4 },
            ])
          }
        >
          Add a worst move
        </Button>
      </Group>
    </Panel>
  );
}
