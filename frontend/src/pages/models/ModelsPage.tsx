import { Button, FileButton, Group } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { Link, useNavigate } from "react-router";

import { type Schemas, useMayChange } from "../../api/client";
import { useModels } from "../../api/lists";
import { postFile } from "../../api/upload";
import { GeneratedBadge, StatusBadge, WarningBadge } from "../../components/Badges";
import { amountColumn, dateColumn } from "../../components/columns";
import { NothingYet } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { ProblemAlert } from "../../components/ProblemAlert";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { kindLabel } from "../../lib/labels";

export function ModelsPage() {
  const navigate = useNavigate();
  const imported = useMutation({
    mutationFn: (file: File) => postFile<Schemas["ModelView"]>("/models/import", file),
    onSuccess: ({ id }) => navigate(`/models/${id}`),
  });
  const actions = (
    <>
      <FileButton
        accept=".json"
        onChange={(file) => file && imported.mutate(file)}
        inputProps={{ "aria-label": "File of a model" }}
      >
        {(props) => (
          <Button {...props} variant="default" loading={imported.isPending}>
            Import
          </Button>
        )}
      </FileButton>
      <Button component={Link} to="/models/new">
        Fit a model
      </Button>
    </>
  );
  return (
    <Page
      title="Models"
      lead="What drives defaults, fitted on series or a history. A model never changes, and keeps its data."
      actions={useMayChange() && actions}
    >
      <ProblemAlert error={imported.error} />
      <Loaded query={useModels()}>
        {(page) => (
          <TablePanel
            title="All models"
            rows={page.items}
            empty={
              <NothingYet title="No models yet">
                Add default rates and macro data under <TextLink to="/series">Series</TextLink>, or
                a <TextLink to="/histories">loan history</TextLink>, then fit a model.
              </NothingYet>
            }
            columns={[
              {
                header: "Model",
                value: ({ name }) => name,
                cell: (model) => (
                  <Group gap={6}>
                    <TextLink to={`/models/${model.id}`}>{model.name}</TextLink>
                    <GeneratedBadge of={model} />
                    {model.headline?.converged === false && (
                      <WarningBadge>Did not converge</WarningBadge>
                    )}
                    <StatusBadge of={model} warnings={model.headline?.warnings} />
                  </Group>
                ),
              },
              { header: "Kind", value: ({ kind }) => kindLabel(kind) },
              amountColumn(
                "Observations",
                page.items,
                ({ headline }) => headline?.observations ?? null,
              ),
              dateColumn<Schemas["ModelBrief"]>("Fitted", ({ created_at }) => created_at),
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}
