import { Center, Loader } from "@mantine/core";
import type { ReactNode } from "react";

import { ProblemAlert } from "./ProblemAlert";

interface Props<Data> {
  query: { data: Data | undefined; error: unknown };
  children: (data: Data) => ReactNode;
}

export function Loaded<Data>({ query, children }: Props<Data>) {
  if (query.error) return <ProblemAlert error={query.error} />;
  if (query.data !== undefined) return children(query.data);
  return (
    <Center py={80}>
      <Loader size="sm" role="status" aria-label="Loading" />
    </Center>
  );
}
