// TO BE WRITTEN
import type { Tabs } from "../tabs";

export const POLICY_RATE_TABS: Tabs = {};
