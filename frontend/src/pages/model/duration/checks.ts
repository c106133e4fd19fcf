import type { Tabs } from "../tabs";
import { Profit } from "./Profit";

export const DURATION_TABS: Tabs = { Profit };
