import type { Tabs } from "../tabs";
import { EfficientBook, ThresholdSweep } from "./LendingPolicy";

export const PROBIT_TABS: Tabs = { Frontier: ThresholdSweep, "Efficient book": EfficientBook };
export const SURVIVAL_TABS = PROBIT_TABS;
