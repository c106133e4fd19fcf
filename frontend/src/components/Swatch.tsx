import { ColorSwatch, Group } from "@mantine/core";
import type { ReactNode } from "react";

/** A name with the colour that it has in every chart. */
export function Swatch({ colour, children }: { colour: string; children: ReactNode }) {
  return (
    <Group gap={8} wrap="nowrap" miw={120}>
      <ColorSwatch color={colour} size={10} withShadow={false} flex="none" />
      {children}
    </Group>
  );
}
