import { KeyFigures } from "../../components/KeyFigures";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Sections } from "../../components/Sections";
import { bankLinks, type Exercise, type ReportQuery, useReport } from "./exercise";

/** One of the pages that the server lays out. */
export function ReportPart({ exercise, ...query }: { exercise: Exercise } & ReportQuery) {
  const linkOf = query.bank ? undefined : bankLinks(exercise);
  return (
    <Loaded query={useReport(exercise.id, query)}>
      {({ key_figures = [], warnings, notices, sections }) => (
        <>
          {key_figures.length > 0 && <KeyFigures figures={key_figures} />}
          <Notices warning notices={warnings} />
          <Sections sections={sections} linkOf={linkOf} />
          <Notices notices={notices} />
        </>
      )}
    </Loaded>
  );
}
