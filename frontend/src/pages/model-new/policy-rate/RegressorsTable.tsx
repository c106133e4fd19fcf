import { MultiSelect } from "@mantine/core";

import { type Column, DataTable } from "../../../components/DataTable";
import { NumberField } from "../../../components/NumberField";
import {
  type Library,
  NameCell,
  RemoveCell,
  SourceCell,
  TransformationCell,
} from "../SeriesFields";
import type { Regressor } from "./ruleDraft";

const USUAL_LAGS = [0, 1, 2, 3, 4, 5, 6];

interface Props {
  regressors: Regressor[];
  library: Library;
  /** Undefined while the formula is written by hand. */
  lags?: Record<string, number[]>;
  onLags: (name: string, lags: number[]) => void;
  onReplace: (old: Regressor, next: Regressor | null) => void;
}

export function RegressorsTable({ regressors, library, lags, onLags, onReplace }: Props) {
  const change = (old: Regressor) => (next: Regressor) => onReplace(old, next);
  const lagColumn: Column<Regressor> = {
    header: "Values used",
    cell: ({ name }) => {
      const chosen = lags?.[name] ?? [0];
      return (
        <MultiSelect
          size="xs"
          miw={170}
          aria-label={`Values of ${name}`}
          data={[...new Set([...USUAL_LAGS, ...chosen])].map((lag) => ({
            value: String(lag),
            label: lag ? `${lag} before it` : "The latest",
          }))}
          value={chosen.map(String)}
          onChange={(next) => next.length && onLags(name, next.map(Number))}
        />
      );
    },
  };
  const columns: Column<Regressor>[] = [
    {
      header: "Series",
      width: "26%",
      cell: (each) => <SourceCell variable={each} library={library} onChange={change(each)} />,
    },
    {
      header: "Taken as",
      cell: (each) => <TransformationCell variable={each} onChange={change(each)} />,
    },
    {
      header: "Name in the model",
      cell: (each) => <NameCell variable={each} onChange={change(each)} />,
    },
    {
      header: "Published after, days",
      cell: (each) => (
        <NumberField
          whole
          size="xs"
          w={140}
          aria-label={`Delay of ${each.name}`}
          placeholder="Already lagged"
          value={each.delay_days}
          onChange={(delay_days) => onReplace(each, { ...each, delay_days })}
        />
      ),
    },
    ...(lags ? [lagColumn] : []),
    {
      header: "",
      cell: (each) => <RemoveCell variable={each} onRemove={() => onReplace(each, null)} />,
    },
  ];
  return <DataTable rows={regressors} columns={columns} pageSize={40} />;
}
