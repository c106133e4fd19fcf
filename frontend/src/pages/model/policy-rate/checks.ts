import type { Tabs } from "../tabs";
import { OutOfSample } from "./OutOfSample";
import { RatePaths } from "./RatePaths";

/** These need only the model, so an imported one can have them too. */
export const POLICY_RATE_PATH_TABS: Tabs = { "Paths and scenario": RatePaths };
export const POLICY_RATE_TABS: Tabs = { ...POLICY_RATE_PATH_TABS, "Rolling refits": OutOfSample };
