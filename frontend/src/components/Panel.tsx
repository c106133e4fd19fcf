import { Group, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";

export interface PanelProps {
  title?: string;
  note?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Panel({ title, note, actions, children }: PanelProps) {
  return (
    <Stack component="section" className="panel" gap="sm" aria-label={title}>
      {title && (
        <div>
          <Group justify="space-between" align="flex-start" wrap="nowrap">
            <Title order={2} fz={17}>
              {title}
            </Title>
            <Group gap="xs" wrap="nowrap" flex="none">
              {actions}
            </Group>
          </Group>
          {note && (
            <Text size="xs" c="dimmed" maw={1000}>
              {note}
            </Text>
          )}
        </div>
      )}
      {children}
    </Stack>
  );
}
