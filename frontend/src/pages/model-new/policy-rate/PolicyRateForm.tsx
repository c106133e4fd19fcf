// TO BE WRITTEN
import type { FormProps } from "../formProps";

export function PolicyRateForm({ name }: FormProps) {
  return <>{name}</>;
}
