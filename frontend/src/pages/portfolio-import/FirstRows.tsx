import { Text } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Panel } from "../../components/Panel";
import { OWN_COLUMNS } from "./ColumnsPanel";

const MOST_COLUMNS = 100;

export function FirstRows({ preview }: { preview: Schemas["PortfolioPreview"] }) {
  const { headers = [], rows = [], row_numbers = [], columns = {}, problems = [] } = preview;
  const readAs = new Map(
    Object.entries(columns).map(([own, header]) => [header, OWN_COLUMNS[own]]),
  );
  const shown = [...headers.entries()].filter(
    ([index, header]) => index < MOST_COLUMNS || readAs.has(header),
  );
  const hidden = headers.length - shown.length;
  return (
    <Panel
      title="The first rows"
      note={`As they are written in the file.${hidden ? ` ${hidden} more columns are kept but not shown.` : ""}`}
    >
      <div style={{ overflowX: "auto" }} tabIndex={0}>
        <table className="data-table nowrap">
          <thead>
            <tr>
              <th scope="col">Row</th>
              {shown.map(([index, header]) => (
                <th key={index} scope="col">
                  <Text size="xs" c="navy.7" fw={500}>
                    {readAs.get(header)}
                  </Text>
                  {header}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((cells, at) => (
              <tr key={at}>
                <Text component="td" size="sm" c="dimmed">
                  {row_numbers[at]}
                </Text>
                {shown.map(([index, header]) => {
                  const problem = problems.find(
                    ({ row, column }) => row === row_numbers[at] && column === header,
                  );
                  return (
                    <td key={index} className={problem && "faulty"} title={problem?.cause}>
                      {cells[index]}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Panel>
  );
}
