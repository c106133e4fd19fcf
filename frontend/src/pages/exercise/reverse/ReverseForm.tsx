import { Button, Group, Select, Text } from "@mantine/core";
import { useState } from "react";

import { api, byId, useMayChange } from "../../../api/client";
import { Choice } from "../../../components/Choice";
import { NumberField } from "../../../components/NumberField";
import { Panel } from "../../../components/Panel";
import { ProblemAlert } from "../../../components/ProblemAlert";
import { amount as written, levelLabel } from "../../../lib/format";
import { useUrlText } from "../../../lib/url";
import type { Exercise } from "../exercise";
import { ALL_BANKS, type Question } from "./question";

const TARGETS = { hurdle: "Its capital at the hurdle", loss: "A given loss" };

interface Props {
  exercise: Exercise;
  last?: Question;
  onStarted: (id: string) => void;
}

export function ReverseForm({ exercise: { id, headline, model }, last, onStarted }: Props) {
  const banks = headline?.banks ?? [];
  const [linked] = useUrlText("bank", last ? (last.bank ?? "") : banks[0]);
  const [bank, setBank] = useState(linked);
  const hasCapital = headline?.at_risk.some(({ capital }) => capital);
  const [target, setTarget] = useState(last?.target ?? (hasCapital ? "hurdle" : "loss"));
  const [amount, setAmount] = useState(last?.amount ?? undefined);
  const start = api.useMutation("post", "/api/v1/exercises/{id}/reverse-stress", {
    onSuccess: (started) => onStarted(started.id),
  });
  const mayChange = useMayChange();
  if (!mayChange && !last) return <Text c="dimmed">No reverse stress test has been run.</Text>;
  if (!mayChange || !headline) return null;

  const isLoss = target === "loss";
  const tail = bank
    ? headline.at_risk.find((each) => each.bank === bank)?.var.value
    : Math.max(...headline.scenarios.map(({ system }) => system.highest.var));
  const body = { bank: bank || null, target, amount: isLoss ? amount : null };
  return (
    <Panel
      title="What would it take?"
      note={`Finds the most likely ${model ? "path of the economy" : "outcome of the factors"} that does this much harm, on this exercise's loans, model and horizon.`}
    >
      <Group
        component="form"
        align="flex-end"
        gap="sm"
        onSubmit={(event) => {
          event.preventDefault();
          start.mutate({ ...byId(id), body });
        }}
      >
        <Select
          label="Bank"
          w={360}
          searchable
          data={[{ value: "", label: ALL_BANKS }, ...banks.toSorted()]}
          value={bank}
          onChange={(next) => setBank(next ?? "")}
        />
        <Choice
          label="Harm"
          w={220}
          choices={TARGETS}
          value={target}
          onChange={(next) => next && setTarget(next)}
        />
        {isLoss && (
          <NumberField
            label={["Loss", headline.amount_label].filter(Boolean).join(", ")}
            w={220}
            placeholder={tail ? `VaR ${levelLabel(headline.level)} is ${written(tail)}` : undefined}
            value={amount}
            onChange={setAmount}
          />
        )}
        <Button type="submit" loading={start.isPending} disabled={isLoss && !amount}>
          Find the path
        </Button>
      </Group>
      <ProblemAlert error={start.error} />
    </Panel>
  );
}
