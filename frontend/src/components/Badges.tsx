import { Badge } from "@mantine/core";

import type { Job } from "../api/jobs";
import { counted, words } from "../lib/format";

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

export function StatusBadge({
  of: { status, progress },
  warnings = 0,
}: {
  of: Pick<Job, "status" | "progress">;
  warnings?: number;
}) {
  if (status === "succeeded")
    return warnings > 0 && <WarningBadge>{counted(warnings, "warning")}</WarningBadge>;
  if (status === "failed")
    return (
      <Badge color="red.1" c="#8c1d18">
        Failed
      </Badge>
    );
  return (
    <Badge color="gray.2" c="gray.8">
      {status === "running" ? `Running: ${Math.floor(100 * progress)}%` : words(status)}
    </Badge>
  );
}
