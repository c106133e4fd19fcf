import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useMayChange } from "../api/client";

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

/** Says how to add something, but only to those who may. */
export function NothingYet({ title, children }: { title: string; children: ReactNode }) {
  return (
    <Empty title={title}>
      {useMayChange() ? children : "What an analyst adds to this workspace shows here."}
    </Empty>
  );
}
