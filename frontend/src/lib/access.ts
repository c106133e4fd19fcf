import type { Schemas } from "../api/client";

export type Role = Schemas["Identity"]["role"];

/** From the fewest rights to the most. */
export const ROLES: Record<Role, string> = {
  viewer: "Looks and downloads, and changes nothing.",
  analyst: "Also uploads, runs and deletes.",
  admin: "Also manages every account, workspace and token, and reads the audit trail.",
};
export const PASSWORD_RULE = "At least 12 characters. A few unrelated words do well.";

export function asOptions(workspaces: Schemas["WorkspaceView"][]) {
  return workspaces.map(({ id, name }) => ({ value: id, label: name }));
}
