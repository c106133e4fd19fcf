import { Alert, Button, Group, Text } from "@mantine/core";

import { api, refetchAll, useMayChange } from "../../api/client";
import { Notices } from "../../components/Notices";
import { ProblemAlert } from "../../components/ProblemAlert";

/** Derived series whose inputs have newer versions, and the button that brings them up to date. */
export function OutOfDate({ names }: { names: string[] }) {
  const mayChange = useMayChange();
  const refresh = api.useMutation("post", "/api/v1/series/derived/refresh", {
    onSuccess: refetchAll,
  });
  return (
    <>
      {names.length > 0 && (
        <Alert color="orange.9" bg="orange.0" py="xs">
          <Group justify="space-between" wrap="nowrap">
            <Text size="sm">
              Derived from versions that have since been replaced: {names.join(", ")}.
            </Text>
            {mayChange && (
              <Button
                size="xs"
                variant="default"
                flex="none"
                loading={refresh.isPending}
                onClick={() => refresh.mutate({})}
              >
                Derive them again
              </Button>
            )}
          </Group>
        </Alert>
      )}
      <Notices
        warning
        notices={Object.entries(refresh.data?.failed ?? {}).map(
          ([name, cause]) => `${name}: ${cause}`,
        )}
      />
      <ProblemAlert error={refresh.error} />
    </>
  );
}
