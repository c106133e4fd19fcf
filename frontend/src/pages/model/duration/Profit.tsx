import { useState } from "react";

import type { Schemas } from "../../../api/client";
import { CheckPanel } from "../CheckPanel";
import { ScoresDownload } from "../ScoresDownload";
import { numberColumns, percentOf, type Terms, useTerms } from "./terms";
import { TermsFields } from "./TermsFields";

export function Profit({ model }: { model: Schemas["ModelView"] }) {
  const columns = numberColumns(model.history);
  const [edited, setTerms] = useState<Terms>();
  const latest = useTerms(model, columns);
  const terms = edited ?? latest;
  return (
    <CheckPanel
      modelId={model.id}
      procedure="profit"
      title="What does a loan earn?"
      note="Weighs the profit of every month and way in which each loan of the history could have ended, as seen when it was granted."
      options={terms}
      describe={({ options }) => `${percentOf((options as Terms).interest_rate)}% interest`}
      after={({ options }) => (
        <ScoresDownload
          model={model}
          label="Download each loan's figures"
          request={{
            history_id: model.history?.id ?? "",
            profit: options as Schemas["ProfitTerms"],
          }}
        />
      )}
    >
      <TermsFields model={model} columns={columns} terms={terms} onChange={setTerms} />
    </CheckPanel>
  );
}
