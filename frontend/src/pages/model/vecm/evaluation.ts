import type { Tabs } from "../tabs";
import { ChooseLags, Evaluation, Forecast } from "./ForecastChecks";

export const EVALUATION_TABS: Tabs = {
  Forecast,
  "Out of sample": Evaluation,
  "Choose lags": ChooseLags,
};
