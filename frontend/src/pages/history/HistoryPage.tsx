import { Button } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { api, byId, client, useMayChange } from "../../api/client";
import { GeneratedBadge, VersionBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { dateTime } from "../../lib/format";
import { joined } from "../../lib/labels";
import { useRouteId } from "../../lib/url";
import { ColumnTable } from "./ColumnTable";

export function HistoryPage() {
  const [id, navigate, mayChange] = [useRouteId(), useNavigate(), useMayChange()];
  const suggested = api.useQuery("get", "/api/v1/histories/{id}/merton/columns", byId(id)).data;
  const holdsFirms = Boolean(suggested?.equity && suggested.volatility);
  return (
    <Loaded query={api.useQuery("get", "/api/v1/histories/{id}", byId(id))}>
      {(history) => (
        <Page
          title={history.name}
          parent={{ label: "Histories", to: "/histories" }}
          badges={
            <>
              <VersionBadge of={history} />
              <GeneratedBadge of={history} />
            </>
          }
          lead={joined(history.file_name, dateTime(history.created_at))}
          actions={
            <>
              <DeleteButton
                what={`version ${history.version} of ${history.name}`}
                remove={() => client.DELETE("/api/v1/histories/{id}", byId(id))}
                onDeleted={() => void navigate("/histories")}
              />
              <Button
                variant={holdsFirms ? "filled" : "default"}
                component={Link}
                to={`/series/merton?history=${id}`}
              >
                Merton PDs
              </Button>
              {mayChange && (
                <Button
                  variant={holdsFirms ? "default" : "filled"}
                  component={Link}
                  to={`/models/new?kind=hazard&history=${id}`}
                >
                  Fit a model
                </Button>
              )}
            </>
          }
        >
          <Notices notices={history.notices} />
          <ColumnTable summary={history.summary} />
        </Page>
      )}
    </Loaded>
  );
}
