// TO BE WRITTEN
import type { Tabs } from "../tabs";

export const EVALUATION_TABS: Tabs = {};
