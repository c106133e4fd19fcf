import { Button, Select } from "@mantine/core";
import { useState } from "react";
import { Link } from "react-router";

import type { Schemas } from "../../api/client";
import { NumberField } from "../../components/NumberField";
import { SIGNS, signsOf } from "../model-new/macroDraft";
import { CheckPanel } from "./CheckPanel";

type Props = { model: Schemas["ModelView"] };
const USUAL_HORIZON = 9;
const BEFORE_THE_CRISIS = ["2007Q4", "2007-12", "2007"];

export function Backtest({ model }: Props) {
  const { sectors } = model.content as Schemas["SectorMacroModel"];
  const periods = [...new Set(Object.values(sectors).flatMap((each) => each.periods))]
    .sort()
    .slice(0, -1);
  const usual =
    periods.find((period) => BEFORE_THE_CRISIS.includes(period)) ?? periods.at(-USUAL_HORIZON);
  const [last, setLast] = useState(usual ?? null);
  const [horizon, setHorizon] = useState<number | undefined>(USUAL_HORIZON);
  return (
    <CheckPanel
      modelId={model.id}
      procedure="backtest"
      title="Backtest"
      note="Fits the same equations up to a date, and runs them forward on the economy as it turned out."
      options={{ last, horizon }}
      describe={({ options }) => `Up to ${options.last}`}
    >
      <Select
        label="Fit up to"
        searchable
        data={periods.toReversed()}
        value={last}
        onChange={setLast}
      />
      <NumberField whole w={140} label="Periods ahead" value={horizon} onChange={setHorizon} />
    </CheckPanel>
  );
}

export function Search({ model }: Props) {
  const spec = model.spec as Schemas["SectorMacroSpec"];
  const names = [...spec.macro, ...(spec.exogenous ?? [])].map(({ name }) => name);
  const [signs, setSigns] = useState(() => signsOf(spec));
  const [most, setMost] = useState<number | undefined>(2);
  const [longest, setLongest] = useState<number | undefined>(2);
  const [horizon, setHorizon] = useState<number | undefined>(USUAL_HORIZON);
  const [training, setTraining] = useState<number | undefined>(24);
  const lags = [...Array(Math.min(longest ?? 2, 24) + 1).keys()];
  return (
    <CheckPanel
      modelId={model.id}
      procedure="search"
      title="Search for equations"
      note="Tries each set of variables and lags, drops those with a wrong sign, and ranks the rest by their error out of sample. A search on calm years says little about a crisis."
      options={{ signs, most_regressors: most, lags, horizon, least_training: training }}
      after={({ id }) => (
        <Button w="fit-content" component={Link} to={`/models/new?copy=${model.id}&search=${id}`}>
          Fit the best equations
        </Button>
      )}
    >
      {names.map((name) => (
        <Select
          key={name}
          w={170}
          label={`A rise in ${name}`}
          placeholder="Either way"
          clearable
          data={SIGNS}
          value={signs[name] ?? null}
          onChange={(sign) => setSigns({ ...signs, [name]: sign ?? undefined })}
        />
      ))}
      <NumberField whole w={130} label="Most variables" value={most} onChange={setMost} />
      <NumberField whole w={130} label="Least training" value={training} onChange={setTraining} />
      <NumberField whole w={130} label="Longest lag" value={longest} onChange={setLongest} />
      <NumberField whole w={130} label="Periods ahead" value={horizon} onChange={setHorizon} />
    </CheckPanel>
  );
}
