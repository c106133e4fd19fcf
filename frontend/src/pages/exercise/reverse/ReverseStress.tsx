/** TO BE WRITTEN. */

import type { Exercise } from "../exercise";

export function ReverseStress({ exercise }: { exercise: Exercise }) {
  return exercise.name;
}
