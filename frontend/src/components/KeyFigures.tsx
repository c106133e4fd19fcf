import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import { Term } from "./Term";

export interface KeyFigure {
  label: string;
  value: string;
  note?: ReactNode;
}

/** A longer value is a name, such as a bank's, and may wrap. */
const LONGEST_FIGURE = 17;

export function KeyFigures({ figures }: { figures: KeyFigure[] }) {
  return (
    <dl className="panel key-figures">
      {figures.map(({ label, value, note }, index) => (
        <div key={index}>
          <Text component="dt" size="sm" c="dimmed">
            <Term>{label}</Term>
          </Text>
          <dd>
            {value.length > LONGEST_FIGURE ? (
              <Text fz={17} fw={600} lh="22px" py={6} pr="sm">
                {value}
              </Text>
            ) : (
              <Text fz={value.length > 13 ? 18 : 24} fw={600} lh="34px" className="nowrap">
                {value}
              </Text>
            )}
            <Text size="xs" c="dimmed">
              {note}
            </Text>
          </dd>
        </div>
      ))}
    </dl>
  );
}
