import { useLocation } from "react-router";

import { api, byId, type Schemas } from "../../api/client";
import { Loaded } from "../../components/Loaded";
import { useRouteId } from "../../lib/url";
import { ScenarioEditor } from "./ScenarioEditor";

export function ScenarioPage() {
  const id = useRouteId() || "new";
  const read = useLocation().state as Schemas["Read_Scenario_"] | null;
  const saved = api.useQuery("get", "/api/v1/scenarios/{id}", byId(id), { enabled: id !== "new" });
  if (id === "new")
    return (
      <ScenarioEditor key={id} original={read?.content ?? { name: "" }} notices={read?.notices} />
    );
  return (
    <Loaded query={saved}>
      {(found) => <ScenarioEditor key={id} original={found.content} saved={found} />}
    </Loaded>
  );
}
