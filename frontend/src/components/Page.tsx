import { Anchor, Group, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "react-router";

interface Props {
  title: string;
  parent?: { label: string; to: string };
  badges?: ReactNode;
  lead?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Page({ title, parent, badges, lead, actions, children }: Props) {
  return (
    <Stack gap="md">
      <title>{`${title} · Tailwatch`}</title>
      <Group justify="space-between" align="flex-end" wrap="nowrap" mb={4}>
        <div style={{ minWidth: 0 }}>
          {parent && (
            <Anchor component={Link} to={parent.to} fz="sm">
              ‹ {parent.label}
            </Anchor>
          )}
          <Group gap="sm">
            <Title order={1} fz={28} style={{ overflowWrap: "anywhere" }}>
              {title}
            </Title>
            {badges}
          </Group>
          {lead && (
            <Text c="dimmed" mt={2}>
              {lead}
            </Text>
          )}
        </div>
        <Group gap="xs" wrap="nowrap" flex="none">
          {actions}
        </Group>
      </Group>
      {children}
    </Stack>
  );
}
