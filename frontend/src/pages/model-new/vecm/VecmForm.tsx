// TO BE WRITTEN
import type { FormProps } from "../formProps";

export function VecmForm({ name }: FormProps) {
  return <>{name}</>;
}
