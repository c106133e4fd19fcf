import { Tooltip } from "@mantine/core";
import type { ReactNode } from "react";

const GLOSSARY = {
  el: "Expected loss: the average loss over all outcomes. Provisions and pricing should cover it.",
  var: "Value at risk: the loss that is not exceeded with this probability. At 99.9%, one year in a thousand is worse.",
  es: "Expected shortfall: the average loss in the outcomes beyond that level.",
  ul: "Unexpected loss: VaR less the expected loss. Capital should cover it.",
  sd: "How far the loss typically lies from the expected loss.",
  se: "The noise that simulation leaves. The model's true figure lies within two standard errors about 19 times in 20. It says nothing of whether the model is right.",
  pd: "Probability of default within one year, averaged by exposure.",
};

/** A term that explains itself on hover or focus. */
export function Term({ of, children }: { of: keyof typeof GLOSSARY; children: ReactNode }) {
  return (
    <Tooltip label={GLOSSARY[of]}>
      <span className="term" tabIndex={0}>
        {children}
      </span>
    </Tooltip>
  );
}
