import { TextInput } from "@mantine/core";
import { useState } from "react";

import { useChecks } from "../../../api/lists";
import { Loaded } from "../../../components/Loaded";
import { typedPercent } from "../../../lib/format";
import { CheckPanel } from "../CheckPanel";
import { described, type Model, numberColumns, type Options, startingOptions } from "./options";
import { PolicyFields } from "./PolicyFields";
import { SaveBook } from "./SaveBook";

const WORDS = {
  "threshold-sweep": {
    title: "What would a cut-off on the PD lend and lose?",
    note: "Grants every applicant up to a PD, for a range of cut-offs, and marks the actual book.",
  },
  "efficient-book": {
    title: "Could the same lending have lost less?",
    note: "Sets the actual book against the safest applicants, and tries that rule on held-out ones.",
  },
};
type Props = { model: Model; procedure: keyof typeof WORDS };

export function ThresholdSweep({ model }: { model: Model }) {
  return <Policy model={model} procedure="threshold-sweep" />;
}

export function EfficientBook({ model }: { model: Model }) {
  return <Policy model={model} procedure="efficient-book" />;
}

function Policy(props: Props) {
  const checks = useChecks(props.model.id);
  return (
    <Loaded query={checks}>
      {(all) => <Form {...props} last={all.find(({ procedure }) => procedure in WORDS)?.options} />}
    </Loaded>
  );
}

function Form({ model, procedure, last }: Props & { last?: Options }) {
  const [options, setOptions] = useState(() => startingOptions(numberColumns(model), last));
  const [typed, setTyped] = useState("");
  const isSweep = procedure === "threshold-sweep";
  // What is not a number goes as typed, so that the server refuses it.
  const cutoffs = typed
    .split(/,\s|[\s;]/)
    .filter(Boolean)
    .map((text) => (Number.isNaN(typedPercent(text)) ? text : typedPercent(text)));
  return (
    <CheckPanel
      modelId={model.id}
      procedure={procedure}
      {...WORDS[procedure]}
      options={{ ...options, ...(isSweep && { cutoffs }) }}
      describe={(check) => described(check.options)}
      after={(check) => (
        <SaveBook key={check.id} model={model} options={check.options} isSweep={isSweep} />
      )}
    >
      <PolicyFields model={model} options={options} onChange={setOptions}>
        {isSweep && (
          <TextInput
            label="Cut-offs, PD in %"
            placeholder="Automatic, or such as 2 5 10"
            value={typed}
            onChange={(event) => setTyped(event.currentTarget.value)}
          />
        )}
      </PolicyFields>
    </CheckPanel>
  );
}
