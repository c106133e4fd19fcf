import { createBrowserRouter } from "react-router";

import { AccountPage } from "../pages/account/AccountPage";
import { AdminPage } from "../pages/admin/AdminPage";
import { BanksPage } from "../pages/banks/BanksPage";
import { ComparePage } from "../pages/compare/ComparePage";
import { NewExercisePage } from "../pages/exercise-new/NewExercisePage";
import { ExercisePage } from "../pages/exercise/ExercisePage";
import { ExercisesPage } from "../pages/exercises/ExercisesPage";
import { HistoriesPage } from "../pages/histories/HistoriesPage";
import { HistoryImportPage } from "../pages/history-import/HistoryImportPage";
import { HistoryPage } from "../pages/history/HistoryPage";
import { HomePage } from "../pages/home/HomePage";
import { MertonPage } from "../pages/merton/MertonPage";
import { NewModelPage } from "../pages/model-new/NewModelPage";
import { ModelPage } from "../pages/model/ModelPage";
import { ModelsPage } from "../pages/models/ModelsPage";
import { PortfolioImportPage } from "../pages/portfolio-import/PortfolioImportPage";
import { PortfolioPage } from "../pages/portfolio/PortfolioPage";
import { PortfoliosPage } from "../pages/portfolios/PortfoliosPage";
import { NewRunPage } from "../pages/run-new/NewRunPage";
import { RunPage } from "../pages/run/RunPage";
import { RunsPage } from "../pages/runs/RunsPage";
import { ScenarioPage } from "../pages/scenario/ScenarioPage";
import { ScenariosPage } from "../pages/scenarios/ScenariosPage";
import { DerivePage } from "../pages/series-derive/DerivePage";
import { SeriesImportPage } from "../pages/series-import/SeriesImportPage";
import { SeriesLibraryPage } from "../pages/series-library/SeriesLibraryPage";
import { SeriesPage } from "../pages/series/SeriesPage";
import { SignInPage } from "../pages/sign-in/SignInPage";
import { NewStressTestPage } from "../pages/stress-new/NewStressTestPage";
import { StressTestsPage } from "../pages/stress-tests/StressTestsPage";
import { StressTestPage } from "../pages/stress/StressTestPage";
import { TablesPage } from "../pages/tables/TablesPage";
import { Crashed, NeedsRole, NotFound } from "./DeadEnds";
import { Shell } from "./Shell";

export const router = createBrowserRouter([
  { path: "/sign-in", Component: SignInPage },
  {
    Component: Shell,
    children: [
      {
        ErrorBoundary: Crashed,
        children: [
          { index: true, Component: HomePage },
          { path: "exercises", Component: ExercisesPage },
          { path: "exercises/:id", Component: ExercisePage },
          { path: "banks", Component: BanksPage },
          { path: "portfolios", Component: PortfoliosPage },
          { path: "portfolios/:id", Component: PortfolioPage },
          { path: "runs", Component: RunsPage },
          { path: "runs/compare", Component: ComparePage },
          { path: "runs/:id", Component: RunPage },
          { path: "series", Component: SeriesLibraryPage },
          { path: "series/merton", Component: MertonPage },
          { path: "series/:id", Component: SeriesPage },
          { path: "histories", Component: HistoriesPage },
          { path: "histories/:id", Component: HistoryPage },
          { path: "models", Component: ModelsPage },
          { path: "models/:id", Component: ModelPage },
          { path: "scenarios", Component: ScenariosPage },
          { path: "scenarios/:id", Component: ScenarioPage },
          { path: "stress-tests", Component: StressTestsPage },
          { path: "stress-tests/:id", Component: StressTestPage },
          { path: "tables", Component: TablesPage },
          { path: "account", Component: AccountPage },
          {
            element: <NeedsRole least="analyst" />,
            children: [
              { path: "exercises/new", Component: NewExercisePage },
              { path: "portfolios/import/:id", Component: PortfolioImportPage },
              { path: "runs/new", Component: NewRunPage },
              { path: "series/import/:id", Component: SeriesImportPage },
              { path: "series/derive", Component: DerivePage },
              { path: "histories/import/:id", Component: HistoryImportPage },
              { path: "models/new", Component: NewModelPage },
              { path: "stress-tests/new", Component: NewStressTestPage },
              { path: "scenarios/new", Component: ScenarioPage },
            ],
          },
          {
            element: <NeedsRole least="admin" />,
            children: [{ path: "admin", Component: AdminPage }],
          },
          { path: "*", Component: NotFound },
        ],
      },
    ],
  },
]);
