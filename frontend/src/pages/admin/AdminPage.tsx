import { Tabs } from "@mantine/core";

import { useList } from "../../api/lists";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { useUrlChoice } from "../../lib/url";
import { TokenTable } from "../account/TokenTable";
import { AccountTable } from "./AccountTable";
import { AuditTrail } from "./AuditTrail";
import { WorkspaceTable } from "./WorkspaceTable";

export function AdminPage() {
  const [tab, setTab] = useUrlChoice("tab", ["accounts", "workspaces", "tokens", "audit"]);
  const accounts = useList("/api/v1/admin/accounts");
  const workspaces = useList("/api/v1/admin/workspaces");
  const both = {
    data: accounts.data &&
      workspaces.data && { accounts: accounts.data.items, workspaces: workspaces.data.items },
    error: accounts.error ?? workspaces.error,
  };
  return (
    <Page title="Administration" lead="Who may do what, in every workspace, and what they did.">
      <Tabs value={tab} onChange={(next) => next && setTab(next)} keepMounted={false}>
        <Tabs.List mb="md">
          <Tabs.Tab value="accounts">Accounts</Tabs.Tab>
          <Tabs.Tab value="workspaces">Workspaces</Tabs.Tab>
          <Tabs.Tab value="tokens">Tokens</Tabs.Tab>
          <Tabs.Tab value="audit">Audit trail</Tabs.Tab>
        </Tabs.List>
        <Loaded query={both}>
          {(known) => (
            <>
              <Tabs.Panel value="accounts">
                <AccountTable {...known} />
              </Tabs.Panel>
              <Tabs.Panel value="workspaces">
                <WorkspaceTable {...known} />
              </Tabs.Panel>
              <Tabs.Panel value="tokens">
                <TokenTable whose="admin/tokens" />
              </Tabs.Panel>
              <Tabs.Panel value="audit">
                <AuditTrail workspaces={known.workspaces} />
              </Tabs.Panel>
            </>
          )}
        </Loaded>
      </Tabs>
    </Page>
  );
}
