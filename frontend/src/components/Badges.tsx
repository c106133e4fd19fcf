import { Badge } from "@mantine/core";

export function GeneratedBadge({ of }: { of: { generated: boolean } }) {
  return of.generated ? (
    <Badge color="gray.2" c="gray.8">
      Generated data
    </Badge>
  ) : null;
}

export function VersionBadge({ of }: { of: { version: number } }) {
  return of.version > 1 ? (
    <Badge color="navy.1" c="navy.9">
      Version {of.version}
    </Badge>
  ) : null;
}

export function WarningBadge({ children }: { children: string }) {
  return (
    <Badge color="orange.1" c="#8a3000">
      {children}
    </Badge>
  );
}
