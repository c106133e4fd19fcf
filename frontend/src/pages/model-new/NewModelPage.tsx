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
const PURPOSES: Record<string, string> = {
  "sector-macro":
    "How each sector's default or loss rate follows the economy. It needs series, and runs stress tests.",
  hazard:
    "Which loans default, and how far industries fail together. It needs a history of loans, and runs stress tests.",
  vecm: "Where one aggregate default rate is heading. It needs series, and runs stress tests.",
  var: "How macro variables move together, for working out scenarios. It needs series.",
  "policy-rate":
    "When a central bank moves its rate, with paths to use as scenarios. It needs series.",
  "selection-probit":
    "Whether a lender grants the right loans. It needs a history of applications, the rejected too.",
  "selection-survival":
    "The same question as granting and default, from the time until a loan fails. It needs a history of applications.",
  duration: "How long loans last, and what they earn. It needs a history of loans.",
  published:
    "A default model that someone else has estimated. It needs no data, and runs stress tests.",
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
            description={PURPOSES[kind]}
            maxDropdownHeight={360}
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
