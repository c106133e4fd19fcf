import { Alert, Stack, Text } from "@mantine/core";
import { IconAlertTriangle, IconInfoCircle } from "@tabler/icons-react";

export function Notices({ notices = [], warning }: { notices?: string[]; warning?: boolean }) {
  if (!notices.length) return null;
  return (
    <Alert
      role={warning ? "alert" : "note"}
      color={warning ? "orange.9" : "navy"}
      bg={warning ? "orange.0" : "navy.0"}
      icon={warning ? <IconAlertTriangle /> : <IconInfoCircle />}
      py="xs"
    >
      <Stack gap={4}>
        {notices.map((notice, index) => (
          <Text key={index} size="sm" style={{ overflowWrap: "anywhere" }}>
            {notice}
          </Text>
        ))}
      </Stack>
    </Alert>
  );
}
