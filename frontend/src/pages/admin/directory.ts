import { refetchAll, refetchSession, type Schemas } from "../../api/client";

export type Account = Schemas["AccountView"];
export type Workspace = Schemas["WorkspaceView"];

export interface Directory {
  accounts: Account[];
  workspaces: Workspace[];
}

/** The change may have been to the admin's own role or workspaces. */
export function refetchDirectory() {
  return Promise.all([refetchAll(), refetchSession()]);
}
