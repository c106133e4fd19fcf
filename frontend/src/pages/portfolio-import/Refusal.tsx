import { Button, Group, Text } from "@mantine/core";

import { problemOf, type Schemas } from "../../api/client";
import { ProblemAlert, type Settle } from "../../components/ProblemAlert";
import { amount, counted } from "../../lib/format";

interface Props {
  error: unknown;
  uploadId: string;
  onSettle: Settle;
  onSkip: () => void;
}

/** Why the file was not stored and, where single rows are at fault, the way on without them. */
export function Refusal({ error, uploadId, onSettle, onSkip }: Props) {
  if (!error) return null;
  const bad = problemOf(error).bad_rows;
  return (
    <ProblemAlert error={error} title="Nothing was stored" onSettle={onSettle}>
      {bad && (
        <>
          <Text size="sm" fw={500} mt="sm">
            At fault: {counted(bad.rows, "row")} of {amount(bad.of_rows)}. {exposureAtFault(bad)}
          </Text>
          <Group gap="xs" mt="xs">
            <Button
              size="xs"
              variant="default"
              component="a"
              href={`/api/v1/uploads/${uploadId}/quality-report`}
              download
            >
              Download the quality report
            </Button>
            {bad.rows < bad.of_rows && (
              <Button size="xs" variant="default" onClick={onSkip}>
                Save without the {counted(bad.rows, "bad row")}
              </Button>
            )}
          </Group>
        </>
      )}
    </ProblemAlert>
  );
}

function exposureAtFault({ rows, exposure, rows_without_exposure }: Schemas["BadRows"]): string {
  if (rows_without_exposure === rows) return "Their exposure is not known.";
  const unknown = rows_without_exposure
    ? `, apart from ${counted(rows_without_exposure, "row")} with no usable amount`
    : "";
  return `Their exposure is ${amount(exposure)}${unknown}.`;
}
