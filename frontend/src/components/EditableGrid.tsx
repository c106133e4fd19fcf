import { TextInput } from "@mantine/core";
import type { ClipboardEvent, ReactNode } from "react";

import { overlaid, pastedCells } from "../lib/paste";

interface Props {
  headers: string[];
  /** With labels the rows are fixed; without, an empty row always waits at the end. */
  rowLabels?: string[];
  cells: string[][];
  onChange: (cells: string[][]) => void;
  /** What an empty cell stands for. */
  placeholder?: (row: number, column: number) => string;
  /** A control under each header. */
  controls?: ReactNode[];
  invalid?: (text: string, row: number, column: number) => boolean;
}

/** Text cells that also take a block pasted from a spreadsheet. */
export function EditableGrid({
  headers,
  rowLabels,
  cells,
  onChange,
  placeholder,
  controls,
  invalid,
}: Props) {
  const waiting = !rowLabels && cells.at(-1)?.some(Boolean) !== false;
  const grid = waiting ? [...cells, headers.map(() => "")] : cells;
  const put = (block: string[][], row: number, column: number) =>
    onChange(overlaid(grid, block, row, column).slice(0, rowLabels?.length));
  const paste = (event: ClipboardEvent, row: number, column: number) => {
    const block = pastedCells(event.clipboardData.getData("text/plain"));
    if (!block) return;
    event.preventDefault();
    put(block, row, column);
  };
  return (
    <div style={{ overflow: "auto", maxHeight: 640 }}>
      <table className="data-table">
        <thead>
          <tr>
            {rowLabels && <td />}
            {headers.map((header, column) => (
              <th key={column} scope="col" style={{ paddingInline: 4 }}>
                {header}
                {controls?.[column]}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {grid.map((line, row) => (
            <tr key={row}>
              {rowLabels && <td>{rowLabels[row]}</td>}
              {line.map((text, column) => (
                <td key={column} style={{ padding: 2, minWidth: 64 }}>
                  <TextInput
                    size="xs"
                    aria-label={`${rowLabels?.[row] ?? `Row ${row + 1}`}: ${headers[column]}`}
                    placeholder={placeholder?.(row, column)}
                    value={text}
                    error={invalid?.(text, row, column)}
                    onChange={(event) => put([[event.currentTarget.value]], row, column)}
                    onPaste={(event) => paste(event, row, column)}
                  />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
