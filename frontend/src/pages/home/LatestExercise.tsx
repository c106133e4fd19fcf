import { KeyFigures } from "../../components/KeyFigures";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Sections } from "../../components/Sections";
import { withChances } from "../exercise/chances";
import { bankLinks, type Exercise, useReport } from "../exercise/exercise";
import { LargestSectors } from "../exercise/LargestSectors";

const BANKS_SHOWN = 6;

/** Which banks are at risk, under what, and why. */
export function LatestExercise({ exercise }: { exercise: Exercise }) {
  const first = exercise.headline?.at_risk[0];
  const shown = { linkOf: bankLinks(exercise), revise: withChances };
  return (
    <Loaded query={useReport(exercise.id, { part: "overview" })}>
      {({ key_figures = [], warnings, sections }) => (
        <>
          <KeyFigures figures={key_figures} />
          <Sections sections={sections.slice(0, 1)} pageSize={BANKS_SHOWN} {...shown} />
          <Notices warning notices={warnings} />
          <Sections sections={sections.slice(1, 3)} {...shown} />
          {first && (
            <LargestSectors exercise={exercise} bank={first.bank} scenario={first.scenario} />
          )}
        </>
      )}
    </Loaded>
  );
}
