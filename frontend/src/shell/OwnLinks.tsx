import { Stack, Text, UnstyledButton } from "@mantine/core";
import { IconLogout, IconShieldLock, IconUser } from "@tabler/icons-react";
import { NavLink } from "react-router";

import { api, type Schemas } from "../api/client";

export function OwnLinks({ identity: { name, role } }: { identity: Schemas["Identity"] }) {
  const signOut = api.useMutation("delete", "/api/v1/session", {
    onSuccess: () => window.location.assign("/sign-in"),
  });
  return (
    <Stack gap={2} pt="md">
      <Text size="xs" px={12} pb={4} style={{ overflowWrap: "anywhere" }}>
        {name} · {role}
      </Text>
      {role === "admin" && (
        <NavLink to="/admin" className="sidebar-link">
          <IconShieldLock size={18} stroke={1.6} aria-hidden />
          Administration
        </NavLink>
      )}
      <NavLink to="/account" className="sidebar-link">
        <IconUser size={18} stroke={1.6} aria-hidden />
        Your account
      </NavLink>
      <UnstyledButton className="sidebar-link" onClick={() => signOut.mutate({})}>
        <IconLogout size={18} stroke={1.6} aria-hidden />
        Sign out
      </UnstyledButton>
    </Stack>
  );
}
