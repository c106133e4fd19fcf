// TO BE WRITTEN
import type { Tabs } from "../tabs";

export const PROBIT_TABS: Tabs = {};
export const SURVIVAL_TABS: Tabs = {};
