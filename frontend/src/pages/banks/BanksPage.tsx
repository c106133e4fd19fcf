import { Button } from "@mantine/core";
import { useState } from "react";
import { Link } from "react-router";

import { type Schemas, useMayChange } from "../../api/client";
import { useBanks } from "../../api/lists";
import { TemplateMenu } from "../../components/DownloadMenu";
import { DropArea } from "../../components/FileDrop";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { CapitalEditor, type Draft } from "./CapitalEditor";
import { CapitalTable } from "./CapitalTable";
import { cellsOf } from "./figures";

export function BanksPage() {
  const [draft, setDraft] = useState<Draft | null>(null);
  const banks = useBanks();
  const actions = (
    <>
      <TemplateMenu name="banks" />
      <Button variant="default" onClick={() => setDraft({ cells: [] })}>
        Type or paste
      </Button>
      <Button component={Link} to="/exercises/new">
        New exercise
      </Button>
    </>
  );
  return (
    <Page
      title="Banks"
      lead="Each bank's capital, by date. Name the banks as their portfolios do."
      actions={useMayChange() && !draft && actions}
    >
      {draft ? (
        <CapitalEditor draft={draft} onChange={setDraft} />
      ) : (
        <DropArea<Schemas["BanksRead"]>
          route="/banks/read"
          title="Drop a file of capital figures here, or choose one"
          help="A row for each bank and date, with CET1 capital and, if you have them, risk-weighted assets, total assets and pre-provision income. You see a preview first."
          onAnswer={({ content, notices }, { files: [file], options }) =>
            setDraft({ cells: content.map(cellsOf), notices, source: file && { file, options } })
          }
        />
      )}
      <Loaded query={banks}>
        {(figures) => (
          <CapitalTable
            figures={figures}
            onChange={draft ? undefined : (each) => setDraft({ cells: [cellsOf(each)] })}
          />
        )}
      </Loaded>
    </Page>
  );
}
