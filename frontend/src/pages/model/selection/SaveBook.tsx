import { Button, Group, Modal, Stack, Text, TextInput } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, byId, type Schemas } from "../../../api/client";
import { Choice } from "../../../components/Choice";
import { NumberField } from "../../../components/NumberField";
import { ProblemAlert } from "../../../components/ProblemAlert";
import { asFraction, described, type Model, type Options, termsOf } from "./options";

type Request = Schemas["ChosenBookRequest"];

const BOOKS = { actual: "Actual book", efficient: "Efficient book", cutoff: "All up to a cut-off" };
const TIME_UNITS = {
  days: "Days",
  weeks: "Weeks",
  months: "Months",
  quarters: "Quarters",
  years: "Years",
};
const UNITS = { one: "Ones", thousand: "Thousands", million: "Millions", billion: "Billions" };

interface Props {
  model: Model;
  /** Of the check that is shown, so that what is saved is what was judged. */
  options: Options;
  isSweep: boolean;
}

export function SaveBook({ model, options, isSweep }: Props) {
  const [opened, { open, close }] = useDisclosure();
  const [book, setBook] = useState<Request["book"]>(isSweep ? "cutoff" : "efficient");
  const [cutoff, setCutoff] = useState<number>();
  const [asked, setAsked] = useState<Partial<Request>>({});
  const set = (change: Partial<Request>) => setAsked({ ...asked, ...change });
  const navigate = useNavigate();
  const save = api.useMutation("post", "/api/v1/models/{id}/books", {
    onSuccess: ({ id }) => void navigate(`/portfolios/${id}`),
  });
  const { content } = model;
  const isSurvival = content?.kind === "selection-survival";
  const needsUnit = isSurvival && !content.spec.dates;
  const hasHorizon = isSurvival ? !needsUnit || asked.time_unit : asked.pd_months;
  const label = book === "cutoff" ? `PD up to ${cutoff ?? "…"}%` : BOOKS[book].toLowerCase();
  const name = `${model.name.slice(0, 160)}: ${label}`;
  const body = {
    ...termsOf(options),
    ...asked,
    book,
    cutoff: book === "cutoff" ? asFraction(cutoff) : undefined,
    name: asked.name?.trim() || name,
    currency: asked.currency?.trim() || undefined,
  };
  return (
    <Group justify="flex-end">
      <Button variant="default" onClick={open}>
        Save a book as a portfolio
      </Button>
      <Modal
        opened={opened}
        onClose={close}
        title="Save a book as a portfolio"
        size="lg"
        centered
        closeButtonProps={{ "aria-label": "Close" }}
      >
        <Stack gap="sm">
          <Group grow align="flex-start">
            <Choice
              label="Book"
              choices={BOOKS}
              value={book}
              onChange={(to) => to && setBook(to)}
            />
            {book === "cutoff" && (
              <NumberField
                label="Highest PD, %, as in the frontier"
                required
                value={cutoff}
                onChange={setCutoff}
              />
            )}
          </Group>
          {!isSurvival && (
            <NumberField
              label="Months for which the loans were followed"
              description="The model's PD covers that long. A portfolio's is for one year, so it is converted at a constant hazard."
              required
              value={asked.pd_months}
              onChange={(pd_months) => set({ pd_months })}
            />
          )}
          {needsUnit && (
            <Choice
              label="The model's times are in"
              description="A portfolio's PD is for one year, so each loan gets that of its first year."
              required
              choices={TIME_UNITS}
              value={asked.time_unit}
              onChange={(time_unit) => set({ time_unit })}
            />
          )}
          <TextInput
            label="Name"
            placeholder={name}
            maxLength={200}
            value={asked.name ?? ""}
            onChange={(event) => set({ name: event.currentTarget.value })}
          />
          <Group grow>
            <TextInput
              label="Currency"
              maxLength={20}
              value={asked.currency ?? ""}
              onChange={(event) => set({ currency: event.currentTarget.value })}
            />
            <Choice
              label="Amounts are in"
              choices={UNITS}
              value={asked.unit ?? "one"}
              onChange={(unit) => set({ unit })}
            />
          </Group>
          <Text size="sm" c="dimmed">
            Sizes and LGD are those of the result shown: {described(termsOf(options))}. Imputed
            sizes are flagged on each row.
          </Text>
          <ProblemAlert error={save.error} />
          <Group justify="flex-end">
            <Button
              disabled={!hasHorizon || (book === "cutoff" && !cutoff)}
              loading={save.isPending}
              onClick={() => save.mutate({ ...byId(model.id), body })}
            >
              Save portfolio
            </Button>
          </Group>
        </Stack>
      </Modal>
    </Group>
  );
}
