import { Alert, Anchor, Stack, Text } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { IconAlertTriangle, IconInfoCircle } from "@tabler/icons-react";

const [MOST_WARNINGS, MOST_NOTICES] = [3, 5];

export function Notices({ notices = [], warning }: { notices?: string[]; warning?: boolean }) {
  const [open, { toggle }] = useDisclosure();
  const folded = warning ? MOST_WARNINGS : MOST_NOTICES;
  const hidden = notices.length > folded + 1 ? notices.length - folded : 0;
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
        {notices.slice(0, open || !hidden ? undefined : folded).map((notice, index) => (
          <Text key={index} size="sm" style={{ overflowWrap: "anywhere" }}>
            {notice}
          </Text>
        ))}
        {hidden > 0 && (
          <Anchor
            component="button"
            fz="sm"
            fw={500}
            w="fit-content"
            aria-expanded={open}
            onClick={toggle}
          >
            {open ? "Show fewer" : `Show ${hidden} more ${warning ? "warnings" : "notes"}`}
          </Anchor>
        )}
      </Stack>
    </Alert>
  );
}
