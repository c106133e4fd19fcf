import type { Tabs } from "../tabs";
import { Restrictions } from "./Restrictions";

export const INFERENCE_TABS: Tabs = { Restrictions };
