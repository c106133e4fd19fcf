import { Select, SimpleGrid, TextInput } from "@mantine/core";
import { useState } from "react";

import { api, byId, type Schemas } from "../../api/client";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { MODEL_KINDS } from "../../lib/labels";
import { useUrlText } from "../../lib/url";
import { MacroForm } from "./MacroForm";

type Spec = Schemas["ModelRequest"]["spec"];

export function NewModelPage() {
  const [[id], [check_id]] = [useUrlText("copy"), useUrlText("search")];
  const original = api.useQuery("get", "/api/v1/models/{id}", byId(id), { enabled: Boolean(id) });
  const search = api.useQuery(
    "get",
    "/api/v1/models/{id}/checks/{check_id}",
    { params: { path: { id, check_id } } },
    { enabled: Boolean(check_id) },
  );
  const copy = ({ name, spec }: Schemas["ModelView"]) =>
    check_id ? (
      <Loaded query={search}>
        {({ result }) => <Form name={`${name}, searched`} spec={result?.best as Spec} />}
      </Loaded>
    ) : (
      <Form name={`${name}, changed`} spec={spec} />
    );
  return (
    <Page title="Fit a model" parent={{ label: "Models", to: "/models" }}>
      {id ? <Loaded query={original}>{copy}</Loaded> : <Form name="" />}
    </Page>
  );
}

function Form({ name: suggested, spec }: { name: string; spec?: Spec }) {
  const [kind, setKind] = useUrlText("kind", spec?.kind ?? "sector-macro");
  const [name, setName] = useState(suggested);
  return (
    <>
      <Panel>
        <SimpleGrid cols={2} spacing="sm">
          <Select
            label="Kind"
            data={Object.entries(MODEL_KINDS).map(([value, label]) => ({ value, label }))}
            value={kind}
            onChange={(next) => next && setKind(next)}
          />
          <TextInput
            label="Name of the model"
            maxLength={200}
            className="prefilled"
            placeholder={MODEL_KINDS[kind]}
            value={name}
            onChange={(event) => setName(event.currentTarget.value)}
          />
        </SimpleGrid>
      </Panel>
      <MacroForm kind={kind} name={name.trim() || (MODEL_KINDS[kind] ?? kind)} original={spec} />
    </>
  );
}
