import type { Schemas } from "../../api/client";

export interface FormProps {
  kind: string;
  name: string;
  /** When a model is being changed: its spec, which may be of another kind than the form's. */
  original?: Schemas["ModelView"]["spec"];
  originalHistory?: string;
}
