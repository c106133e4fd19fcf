import { Button, CloseButton, Group, MultiSelect, NumberInput, Stack, Text } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../../api/client";
import { Empty } from "../../../components/Empty";
import { CheckPanel } from "../CheckPanel";

type Side = "beta" | "alpha";
/** Weights are kept as typed, since "-" and "0." are not numbers yet. */
type Sum = { of: Side; weights: Record<string, string | number> };

const LETTERS = { beta: "β", alpha: "α" };
const RESTRICTED_TERMS: Record<string, string[]> = {
  "restricted-constant": ["Intercept"],
  "restricted-trend": ["Trend"],
};

export function Restrictions({ model }: { model: Schemas["ModelView"] }) {
  const { variables, rank, deterministic = "" } = model.spec as Schemas["VecmSpec"];
  const [exclude, setExclude] = useState<string[]>([]);
  const [exogenous, setExogenous] = useState<string[]>([]);
  const [sums, setSums] = useState<Sum[]>([]);
  const alpha = variables.map(({ name }) => name);
  const names = { alpha, beta: [...alpha, ...(RESTRICTED_TERMS[deterministic] ?? [])] };
  const weightsOf = (side: Side) =>
    sums
      .filter(({ of }) => of === side)
      .map(({ weights }) =>
        Object.fromEntries(Object.entries(weights).map(([name, each]) => [name, Number(each)])),
      );
  if (!rank) return <Empty title="At rank 0 there is no relation to restrict" />;
  return (
    <CheckPanel
      modelId={model.id}
      procedure="restrictions"
      title="Test restrictions together"
      note="Each holds in every long-run relation. In a weighted sum, 1 and −1 make two coefficients equal; 2 on the first variable and 1 on another set the other's β to −2."
      options={{
        exclude,
        weakly_exogenous: exogenous,
        beta: weightsOf("beta"),
        alpha: weightsOf("alpha"),
      }}
    >
      <Stack w="100%" gap="sm">
        <Group align="flex-end">
          <MultiSelect
            w={300}
            label="Not in the long run"
            searchable
            data={names.beta}
            value={exclude}
            onChange={setExclude}
          />
          <MultiSelect
            w={300}
            label="Does not adjust"
            searchable
            data={names.alpha}
            value={exogenous}
            onChange={setExogenous}
          />
          {(["beta", "alpha"] as const).map((of) => (
            <Button
              key={of}
              variant="default"
              onClick={() => setSums([...sums, { of, weights: {} }])}
            >
              Add a weighted sum of {LETTERS[of]}
            </Button>
          ))}
        </Group>
        {sums.map((sum, at) => (
          <SumRow
            key={at}
            sum={sum}
            names={names[sum.of]}
            onChange={(next) => setSums(next ? sums.with(at, next) : sums.toSpliced(at, 1))}
          />
        ))}
      </Stack>
    </CheckPanel>
  );
}

function SumRow({
  sum,
  names,
  onChange,
}: {
  sum: Sum;
  names: string[];
  onChange: (sum: Sum | null) => void;
}) {
  return (
    <Group align="flex-end" gap="xs">
      {names.map((name) => (
        <NumberInput
          key={name}
          w={150}
          hideControls
          label={`× ${LETTERS[sum.of]} of ${name}`}
          placeholder="0"
          value={sum.weights[name] ?? ""}
          onChange={(weight) => onChange({ ...sum, weights: { ...sum.weights, [name]: weight } })}
        />
      ))}
      <Text size="sm" pb={8}>
        add up to zero
      </Text>
      <CloseButton mb={4} aria-label="Remove this sum" onClick={() => onChange(null)} />
    </Group>
  );
}
