import { Select } from "@mantine/core";

import { type Role, ROLES } from "../lib/access";
import { words } from "../lib/format";

interface Props {
  value: Role;
  onChange: (role: Role) => void;
  highest?: Role;
}

export function RoleField({ value, onChange, highest = "admin" }: Props) {
  const roles = Object.keys(ROLES) as Role[];
  const offered = roles.slice(0, roles.indexOf(highest) + 1);
  return (
    <Select
      label="Role"
      description={ROLES[value]}
      data={offered.map((role) => ({ value: role, label: words(role) }))}
      value={value}
      onChange={(role) => role && onChange(role)}
    />
  );
}
