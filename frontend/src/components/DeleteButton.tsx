import { Button, Group, Modal, Stack, Text } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";

import { useMayChange } from "../api/client";
import { ProblemAlert } from "./ProblemAlert";

interface Props {
  what: string;
  remove: () => Promise<{ error?: unknown }>;
  onDeleted: () => void;
  compact?: boolean;
}

export function DeleteButton({ what, remove, onDeleted, compact }: Props) {
  const [opened, { open, close }] = useDisclosure();
  const deletion = useMutation({
    mutationFn: async () => {
      const { error } = await remove();
      if (error) throw error;
    },
    onSuccess: () => {
      close();
      onDeleted();
    },
  });
  if (!useMayChange()) return null;
  return (
    <>
      <Button
        variant={compact ? "subtle" : "default"}
        size={compact ? "compact-xs" : "sm"}
        onClick={open}
      >
        Delete
      </Button>
      <Modal
        opened={opened}
        onClose={close}
        onExitTransitionEnd={deletion.reset}
        title="Delete for good?"
        centered
        closeButtonProps={{ "aria-label": "Close" }}
      >
        <Stack>
          <Text>This deletes {what}. It cannot be undone.</Text>
          <ProblemAlert error={deletion.error} />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={close} data-autofocus>
              Keep it
            </Button>
            <Button color="red.9" loading={deletion.isPending} onClick={() => deletion.mutate()}>
              Delete
            </Button>
          </Group>
        </Stack>
      </Modal>
    </>
  );
}
