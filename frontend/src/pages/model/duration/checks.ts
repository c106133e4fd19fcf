// TO BE WRITTEN
import type { Tabs } from "../tabs";

export const DURATION_TABS: Tabs = {};
