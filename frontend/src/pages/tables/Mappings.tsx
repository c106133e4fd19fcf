import { client, refetchAll, type Schemas } from "../../api/client";
import { useItems } from "../../api/lists";
import { dateColumn } from "../../components/columns";
import { DeleteButton } from "../../components/DeleteButton";
import { NothingYet } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { TablePanel } from "../../components/TablePanel";

export function Mappings() {
  return (
    <Loaded query={useItems("/api/v1/mappings")}>
      {(mappings) => (
        <TablePanel
          title="Banks' mappings"
          note="What you set for a bank's last tape. It applies when you name that bank for the next."
          rows={mappings}
          empty={
            <NothingYet title="No mappings yet">
              One is saved when you upload a portfolio, name its bank and choose a column or unit
              yourself.
            </NothingYet>
          }
          columns={[
            { header: "Bank", value: ({ name }) => name },
            { header: "Mapping", value: ({ content }) => described(content) },
            dateColumn<Schemas["Saved_PortfolioOptions_"]>("Saved", ({ updated_at }) => updated_at),
            {
              header: "",
              number: true,
              cell: ({ name }) => (
                <DeleteButton
                  compact
                  what={`the mapping of ${name}`}
                  remove={() =>
                    client.DELETE("/api/v1/mappings/{name}", { params: { path: { name } } })
                  }
                  onDeleted={() => void refetchAll()}
                />
              ),
            },
          ]}
        />
      )}
    </Loaded>
  );
}

function described({ columns = {}, units = {}, ...others }: Schemas["PortfolioOptions"]): string {
  return [
    ...Object.entries(columns).map(([own, header]) =>
      header ? `${own} from "${header}"` : `no ${own}`,
    ),
    ...Object.entries(units).flatMap(([own, unit]) => (unit ? `${own} as ${unit}` : [])),
    ...Object.entries(others).map(
      ([option, value]) =>
        (typeof value === "object" ? "a " : "") +
        option.replaceAll("_", " ") +
        (typeof value === "object" ? "" : ` "${value}"`),
    ),
  ].join(", ");
}
