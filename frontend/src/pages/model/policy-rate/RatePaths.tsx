import { SimpleGrid, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useState } from "react";

import { api, type Schemas, useMayChange } from "../../../api/client";
import { Choice } from "../../../components/Choice";
import { Notices } from "../../../components/Notices";
import { NumberField } from "../../../components/NumberField";
import { Panel } from "../../../components/Panel";
import { ProblemAlert } from "../../../components/ProblemAlert";
import { Sections } from "../../../components/Sections";
import { numbersIn } from "../../model-new/policy-rate/ruleDraft";
import { OTHER_STEPS, transformationOf } from "../../model-new/variables";
import { SaveScenario } from "./SaveScenario";

type Request = Schemas["PolicyRatePathsRequest"];
const ASSUMPTIONS = {
  fade: "Fade to their means",
  hold: "Stay at their latest values",
  mean: "Stand at their means",
};
const TYPING_MILLISECONDS = 400;

export function RatePaths({ model }: { model: Schemas["ModelView"] }) {
  const rule = model.content as Schemas["PolicyRateModel"];
  const [horizon, setHorizon] = useState<number>();
  const [regressors, setRegressors] = useState<Request["regressors"]>("fade");
  const [floor, setFloor] = useState("");
  const [typed, setTyped] = useState<Record<string, string>>({});
  const given = Object.entries(typed).map(([name, text]) => [name, numbersIn(text)] as const);
  const floors = numbersIn(floor);
  const floorIsWrong = !floors || floors.length > 1;
  const mistyped = floorIsWrong || given.some(([, values]) => !values);
  const request: Request = {
    model_id: model.id,
    horizon,
    regressors,
    floor: floors?.[0],
    paths: Object.fromEntries(
      given.flatMap(([name, path]) => (path?.length ? [[name, path]] : [])),
    ),
  };
  const [settled] = useDebouncedValue(JSON.stringify(request), TYPING_MILLISECONDS);
  const { data, error } = api.useQuery(
    "post",
    "/api/v1/scenarios/policy-rate-paths",
    { body: JSON.parse(settled) as Request },
    { staleTime: Infinity, placeholderData: (previous) => previous },
  );
  const mayChange = useMayChange();
  const [fan, ...others] = data?.report.sections ?? [];
  const shown = new Set(rule.warnings.map(({ message }) => message));
  const usable = data && !error && !mistyped;
  return (
    <>
      <Panel
        title="Assumptions"
        note="A regressor's own path has one value for each of its periods, with semicolons between. The last is then held."
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <NumberField
            whole
            label="Decisions ahead"
            placeholder="Three years"
            value={horizon}
            onChange={setHorizon}
          />
          <TextInput
            label="Lowest rate"
            placeholder={String(data?.paths.floor ?? "")}
            value={floor}
            error={floorIsWrong && "Write one number."}
            onChange={(event) => setFloor(event.currentTarget.value)}
          />
          <Choice
            label="Regressors without a path"
            choices={ASSUMPTIONS}
            value={regressors}
            onChange={(next) => next && setRegressors(next)}
          />
        </SimpleGrid>
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          {Object.entries(rule.regressors).map(([name, { recent }]) => {
            const [period, value] = Object.entries(recent.values).at(-1) ?? [];
            const regressor = rule.spec.regressors?.find((each) => each.name === name);
            const taken = regressor && transformationOf(regressor);
            return (
              <TextInput
                key={name}
                label={`Path of ${name}`}
                description={taken === OTHER_STEPS ? "After its steps" : taken}
                placeholder={`After ${Number(value?.toPrecision(3))} in ${period}`}
                value={typed[name] ?? ""}
                error={!numbersIn(typed[name] ?? "") && "Write numbers, with semicolons between."}
                onChange={(event) => setTyped({ ...typed, [name]: event.currentTarget.value })}
              />
            );
          })}
        </SimpleGrid>
        <ProblemAlert error={error} />
      </Panel>
      {usable && fan && (
        <>
          <Notices warning notices={data.report.warnings?.filter((each) => !shown.has(each))} />
          <Sections sections={[fan]} />
          <Notices notices={data.report.notices} />
        </>
      )}
      {mayChange && (data ?? error) && (
        <SaveScenario rule={rule} request={request} disabled={!usable} />
      )}
      {usable && <Sections sections={others} />}
    </>
  );
}
