import type { Schemas } from "../../api/client";
import { Facts } from "../../components/Facts";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { DownloadButton } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { saveJson } from "../../lib/download";
import { levelLabel } from "../../lib/format";
import { portfolioLabel } from "../../lib/labels";
import { HURDLES } from "../exercise-new/hurdles";
import { correlationFacts } from "../run/Provenance";
import { useReport } from "./exercise";

export function HowItWasMade({ exercise }: { exercise: Schemas["ExerciseDetail"] }) {
  const { id, name, portfolios, model, factor_model, spec, headline, previous_id, previous_name } =
    exercise;
  const notices = useReport(id, { part: "overview" }).data?.notices;
  const tapes = portfolios.map((each) => (
    <div key={each.id}>
      <TextLink to={`/portfolios/${each.id}`}>{portfolioLabel(each)}</TextLink>
    </div>
  ));
  const scenarios = exercise.scenarios.map(({ id, name, version }) => (
    <div key={name}>
      {id ? (
        <TextLink to={`/scenarios/${id}?model=${model?.id}`}>
          {name} (version {version})
        </TextLink>
      ) : (
        `${name}: the model's own forecast`
      )}
    </div>
  ));
  const hurdles = Object.entries(spec.hurdles ?? {}).map(
    ([key, hurdle]) => `${HURDLES[key as keyof typeof HURDLES].label} ${levelLabel(hurdle)}`,
  );
  const periods = headline?.periods ?? [];
  return (
    <>
      <Panel
        title="What was run"
        actions={
          <DownloadButton
            format="JSON"
            of="the settings"
            onClick={() => saveJson(`${name} spec`, spec)}
          />
        }
      >
        <Facts
          facts={[
            ["Portfolios", tapes],
            [
              "Model",
              model ? (
                <TextLink key="" to={`/models/${model.id}`}>
                  {model.name}
                </TextLink>
              ) : (
                "Factor model, over one year"
              ),
            ],
            ...(factor_model ? correlationFacts(factor_model) : []),
            ["Scenarios", model && scenarios],
            ["Periods", model && [...new Set([periods[0], periods.at(-1)])].join(" to ")],
            [
              "Capital",
              exercise.as_of
                ? `Each bank's last up to ${exercise.as_of}`
                : "Each bank's latest when this was started",
            ],
            ["Hurdles", hurdles.join("; ")],
            [
              "Compared with",
              previous_id ? (
                <TextLink key="" to={`/exercises/${previous_id}`}>
                  {previous_name}
                </TextLink>
              ) : (
                previous_name
              ),
            ],
            ["Draws", headline?.scenarios[0]?.system.draws.toLocaleString("en-GB")],
            ["Seed", String(spec.seed)],
          ]}
        />
        <Notices notices={notices} />
      </Panel>
      <Panel
        title="Versions of the inputs"
        note="The bundle, under Download, holds them all. The command line reruns it to the same numbers."
      >
        <div className="long-labels">
          <Facts facts={Object.entries(exercise.inputs)} />
        </div>
      </Panel>
    </>
  );
}
