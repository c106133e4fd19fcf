import { Alert, Button, Group, Select, Stack, Text } from "@mantine/core";
import { IconAlertCircle } from "@tabler/icons-react";
import type { ReactNode } from "react";

import { problemOf, type Schemas } from "../api/client";
import { counted } from "../lib/format";

export type Problem = Schemas["Problem"];
export type Settle = (option: string, value: unknown) => void;
const MOST_SHOWN = 6;
const MOST_BUTTONS = 5;
const CHOICE_LABELS: Record<string, string> = {
  ".": "Decimal point",
  ",": "Decimal comma",
  "": "None of these",
  percent: "Per cent",
  fraction: "Fractions",
  "keep-history": "Keep the history",
  "replace-history": "Replace the history",
  zero: "Zero",
  gap: "Gaps",
  "shared_borrowers=true": "They are the same borrowers",
  "shared_borrowers=false": "They are each bank's own numbers",
};

interface Props {
  error: unknown;
  title?: string;
  /** Where a problem names the option that settles it, its choices become buttons. */
  onSettle?: Settle;
  children?: ReactNode;
}

export function ProblemAlert({ error, title, onSettle, children }: Props) {
  if (!error) return null;
  const { detail, problems = [], problem_count = 0 } = problemOf(error);
  const more = problem_count - Math.min(problems.length, MOST_SHOWN);
  return (
    <Alert color="red.9" bg="red.0" icon={<IconAlertCircle />} title={title}>
      <ProblemList
        problems={problems.length ? problems : [{ cause: detail }]}
        onSettle={onSettle}
      />
      {more > 0 && (
        <Text size="sm" mt="xs">
          And {counted(more, "more problem")}.
        </Text>
      )}
      {children}
    </Alert>
  );
}

export function ProblemList({ problems, onSettle }: { problems: Problem[]; onSettle?: Settle }) {
  return (
    <Stack gap="sm">
      {problems.slice(0, MOST_SHOWN).map((problem, index) => (
        <Stack key={index} gap={6}>
          <Text size="sm" style={{ overflowWrap: "anywhere" }}>
            {sentence(onSettle && problem.choices?.length ? withoutOptionName(problem) : problem)}
          </Text>
          {onSettle && <Choices problem={problem} onSettle={onSettle} />}
        </Stack>
      ))}
    </Stack>
  );
}

function Choices({ problem, onSettle }: { problem: Problem; onSettle: Settle }) {
  const { option, choices = [], suggestion } = problem;
  if (!option) return null;
  if (suggestion != null) {
    return (
      <Button
        size="xs"
        variant="default"
        w="fit-content"
        onClick={() => onSettle(option, suggestion)}
      >
        Use the nearest valid {Array.isArray(suggestion) ? "matrix" : "value"}
      </Button>
    );
  }
  if (choices.length > MOST_BUTTONS) {
    return (
      <Select
        size="xs"
        maw={320}
        searchable
        aria-label={option}
        placeholder="Choose"
        data={[...new Set(choices)]}
        value={null}
        onChange={(choice) => onSettle(option, choice)}
      />
    );
  }
  const isName = /^(columns|sheet|member|separator)/.test(option);
  return (
    <Group gap="xs">
      {choices.map((choice) => (
        <Button key={choice} size="xs" variant="default" onClick={() => onSettle(option, choice)}>
          {isName && choice
            ? choice
            : (CHOICE_LABELS[`${option}=${choice}`] ?? CHOICE_LABELS[choice] ?? choice)}
        </Button>
      ))}
    </Group>
  );
}

/** Where buttons set the option, the advice meant for the command line and the API is dropped. */
function withoutOptionName(problem: Problem): Problem {
  return { ...problem, cause: problem.cause.replace(/(?<=[.?]) Set the option [^]*$/, "") };
}

function sentence({ row, column, cause }: Problem): string {
  const place = [row != null && `row ${row}`, column != null && `column "${column}"`].filter(
    Boolean,
  );
  const text = place.length ? `${place.join(", ")}: ${cause}` : cause;
  // A field's name, such as sector_correlation, keeps its spelling.
  return /^[a-z]+ /.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text;
}
