import { Button, Group, Progress, Stack, Text } from "@mantine/core";

import type { Job } from "../api/jobs";
import { Panel } from "./Panel";

interface Props {
  job: Pick<Job, "status" | "progress">;
  doing: string;
  onCancel?: () => void;
}

export function Working({ job, doing, onCancel }: Props) {
  return (
    <Panel>
      <Group wrap="nowrap" gap="xl">
        <Stack gap={8} flex={1}>
          <Text role="status">
            {job.status === "queued"
              ? "Waiting for a free worker"
              : `${doing}: ${Math.floor(100 * job.progress)}%`}
          </Text>
          <Progress
            value={Math.max(100 * job.progress, 2)}
            animated
            transitionDuration={250}
            aria-label={doing}
          />
        </Stack>
        {onCancel && (
          <Button variant="default" onClick={onCancel}>
            Cancel
          </Button>
        )}
      </Group>
    </Panel>
  );
}
