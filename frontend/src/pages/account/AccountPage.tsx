import { useSession } from "../../api/client";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { words } from "../../lib/format";
import { PasswordPanel } from "./PasswordPanel";
import { TokenTable } from "./TokenTable";

export function AccountPage() {
  return (
    <Loaded query={useSession()}>
      {({ name, role, signed_in_with }) => (
        <Page title="Your account" lead={`${name} · ${words(role)}`}>
          <TokenTable whose="tokens" />
          {signed_in_with === "password" && <PasswordPanel name={name} />}
        </Page>
      )}
    </Loaded>
  );
}
