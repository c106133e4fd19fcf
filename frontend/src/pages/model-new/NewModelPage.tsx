import { SimpleGrid, TextInput } from "@mantine/core";
import { type ComponentType, useState } from "react";

import { api, byId, type Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { MODEL_KINDS } from "../../lib/labels";
import { useUrlText } from "../../lib/url";
import { DurationForm } from "./duration/DurationForm";
import type { FormProps } from "./formProps";
import { HazardForm } from "./HazardForm";
import { MacroForm } from "./MacroForm";
import { PolicyRateForm } from "./policy-rate/PolicyRateForm";
import { PublishedForm } from "./PublishedForm";
import { SelectionForm } from "./selection/SelectionForm";
import { VecmForm } from "./vecm/VecmForm";

type Spec = Schemas["ModelView"]["spec"];
const KINDS: Record<string, string> = {
  ...MODEL_KINDS,
  published: "Loan defaults, from published coefficients",
};
const FORMS: Record<string, ComponentType<FormProps>> = {
  vecm: VecmForm,
  "policy-rate": PolicyRateForm,
  "selection-probit": SelectionForm,
  "selection-survival": SelectionForm,
  duration: DurationForm,
};

export function NewModelPage() {
  const [[id], [check_id]] = [useUrlText("copy"), useUrlText("search")];
  const original = api.useQuery("get", "/api/v1/models/{id}", byId(id), { enabled: Boolean(id) });
  const search = api.useQuery(
    "get",
    "/api/v1/models/{id}/checks/{check_id}",
    { params: { path: { id, check_id } } },
    { enabled: Boolean(check_id) },
  );
  const copy = ({ name, spec, history }: Schemas["ModelView"]) =>
    check_id ? (
      <Loaded query={search}>
        {({ result }) => <Form name={`${name}, searched`} spec={result?.best as Spec} />}
      </Loaded>
    ) : (
      <Form name={`${name}, changed`} spec={spec} history={history?.id} />
    );
  return (
    <Page title="Fit a model" parent={{ label: "Models", to: "/models" }}>
      {id ? <Loaded query={original}>{copy}</Loaded> : <Form name="" />}
    </Page>
  );
}

function Form({ name: suggested, spec, history }: { name: string; spec?: Spec; history?: string }) {
  const published = spec && "coefficients" in spec ? spec : undefined;
  const hazard = spec?.kind === "hazard" && !("coefficients" in spec) ? spec : undefined;
  const macro = spec?.kind === "var" || spec?.kind === "sector-macro" ? spec : undefined;
  const [kind, setKind] = useUrlText(
    "kind",
    published ? "published" : (spec?.kind ?? "sector-macro"),
  );
  const [typed, setName] = useState(suggested);
  const name = typed.trim() || (KINDS[kind] ?? kind);
  const KindForm = FORMS[kind];
  return (
    <>
      <Panel>
        <SimpleGrid cols={2} spacing="sm">
          <Choice
            label="Kind"
            choices={KINDS}
            value={kind}
            onChange={(next) => next && setKind(next)}
          />
          <TextInput
            label="Name of the model"
            maxLength={200}
            className="prefilled"
            placeholder={KINDS[kind]}
            value={typed}
            onChange={(event) => setName(event.currentTarget.value)}
          />
        </SimpleGrid>
      </Panel>
      {KindForm ? (
        <KindForm kind={kind} name={name} original={spec} originalHistory={history} />
      ) : kind === "hazard" ? (
        <HazardForm name={name} original={hazard} originalHistory={history} />
      ) : kind === "published" ? (
        <PublishedForm name={name} original={published} />
      ) : (
        <MacroForm kind={kind} name={name} original={macro} />
      )}
    </>
  );
}
