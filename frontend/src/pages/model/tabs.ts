import type { ComponentType } from "react";

import type { Schemas } from "../../api/client";

export type Tabs = Record<string, ComponentType<{ model: Schemas["ModelView"] }>>;
