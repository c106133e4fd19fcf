/** Cells copied from a spreadsheet, or null for a single value. */
export function pastedCells(text: string): string[][] | null {
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n|\r|\n/);
  const cells = lines.map((line) => line.split("\t").map((cell) => cell.trim()));
  return cells.flat().length > 1 ? cells : null;
}

/** The grid with `cells` laid over it from a row and column. It grows downwards as needed. */
export function overlaid(
  grid: string[][],
  cells: string[][],
  top: number,
  left: number,
): string[][] {
  const width = grid[0]?.length ?? 0;
  return Array.from({ length: Math.max(grid.length, top + cells.length) }, (_, row) =>
    Array.from(
      { length: width },
      (_, column) => cells[row - top]?.[column - left] ?? grid[row]?.[column] ?? "",
    ),
  );
}
