// TO BE WRITTEN
import type { Tabs } from "../tabs";

export const INFERENCE_TABS: Tabs = {};
