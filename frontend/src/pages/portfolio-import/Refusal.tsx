import { Button, Group, Text } from "@mantine/core";

import { problemOf } from "../../api/client";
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
            At fault: {counted(bad.rows, "row")} of {amount(bad.of_rows)}, with an exposure of{" "}
            {amount(bad.exposure)}
            {bad.rows_without_exposure > 0 &&
              `, not counting ${counted(bad.rows_without_exposure, "row")} with no usable exposure`}
            .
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
