// TO BE WRITTEN
import type { FormProps } from "../formProps";

export function SelectionForm({ name }: FormProps) {
  return <>{name}</>;
}
