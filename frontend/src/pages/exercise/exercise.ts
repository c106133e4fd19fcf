import type { Schemas } from "../../api/client";

export type Exercise = Schemas["ExerciseBrief"];
