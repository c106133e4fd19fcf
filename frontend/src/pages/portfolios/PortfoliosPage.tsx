import { usePortfolios } from "../../api/lists";
import { TemplateMenu } from "../../components/DownloadMenu";
import { FileDrop } from "../../components/FileDrop";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { PortfolioTable } from "./PortfolioTable";

export function PortfoliosPage() {
  return (
    <Page
      title="Portfolios"
      lead="Banks' loan tapes or sector totals. The same bank and name again makes a new version, and earlier ones stay."
      actions={<TemplateMenu name="portfolio" />}
    >
      <FileDrop into="portfolios" />
      <Loaded query={usePortfolios()}>
        {(page) => {
          const latest = page.items.filter(
            (each) =>
              !page.items.some(
                (other) =>
                  other.name === each.name &&
                  other.bank === each.bank &&
                  other.version > each.version,
              ),
          );
          return <PortfolioTable title="Latest versions" portfolios={latest} />;
        }}
      </Loaded>
    </Page>
  );
}
