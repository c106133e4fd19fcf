import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

/** Says what to do next. */
export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <Stack align="center" gap={4} py="xl">
      <Text fw={500}>{title}</Text>
      <Text c="dimmed" size="sm" ta="center" maw={480}>
        {children}
      </Text>
    </Stack>
  );
}
