// TO BE WRITTEN
import type { FormProps } from "../formProps";

export function DurationForm({ name }: FormProps) {
  return <>{name}</>;
}
