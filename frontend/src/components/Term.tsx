import { Tooltip } from "@mantine/core";
import type { ReactElement } from "react";

import { explanationOf } from "../lib/glossary";

/** A label whose terms, if it has any, explain themselves on hover or focus. */
export function Term({ children: label }: { children: string }) {
  if (!explanationOf(label)) return label;
  return (
    <Explained label={label}>
      <span className="term" tabIndex={0}>
        {label}
      </span>
    </Explained>
  );
}

/** The same for a control that takes the focus itself. */
export function Explained({ label, children }: { label: string; children: ReactElement }) {
  const explanation = explanationOf(label);
  return explanation ? <Tooltip label={explanation}>{children}</Tooltip> : children;
}
