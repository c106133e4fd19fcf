import type { ReactNode } from "react";

import { KeyFigures } from "../../components/KeyFigures";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Sections } from "../../components/Sections";
import { withChances } from "./chances";
import { bankLinks, type Exercise, type ReportQuery, useReport } from "./exercise";

interface Props extends ReportQuery {
  exercise: Exercise;
  /** Shown after the first section. */
  children?: ReactNode;
}

/** One of the pages that the server lays out. */
export function ReportPart({ exercise, children, ...query }: Props) {
  const shown = { linkOf: query.bank ? undefined : bankLinks(exercise), revise: withChances };
  return (
    <Loaded query={useReport(exercise.id, query)}>
      {({ key_figures = [], warnings, notices, sections }) => (
        <>
          {key_figures.length > 0 && <KeyFigures figures={key_figures} />}
          <Notices warning notices={warnings} />
          {children && <Sections sections={sections.slice(0, 1)} {...shown} />}
          {children}
          <Sections sections={sections.slice(children ? 1 : 0)} {...shown} />
          <Notices notices={notices} />
        </>
      )}
    </Loaded>
  );
}
