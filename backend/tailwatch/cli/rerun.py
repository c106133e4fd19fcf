"""`tailwatch rerun`: a bundle run again, and checked against the result that it holds."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from tailwatch.cli import exercise, output, running
from tailwatch.cli import exercise_output as shown

DIFFERENT = 1


def rerun(
    file: Annotated[Path, typer.Argument(metavar="BUNDLE", help="An exercise's .zip file.")],
    threads: running.Threads = None,
    out: shown.OutFiles = None,
    as_json: output.AsJson = False,
    *,
    printed: shown.PrintFlags,
) -> None:
    """Run a bundle again, and say whether the numbers are the same. Exits with 1 if not."""
    from tailwatch.reports.exercise.bundle import read_bundle
    from tailwatch.reports.exercise.bundle_match import match
    from tailwatch.reports.exercise.view import ExerciseView

    shown.check_files(out or [], [file])
    asked = printed.asked()
    bundle = read_bundle(file)
    ran = exercise.run(bundle.inputs, threads, 0.0)
    found = match(bundle.result, ran.result)
    # The server warns of things that a bundle does not hold, such as the tapes' dates.
    said = {
        kind: list(dict.fromkeys([*getattr(ran.result, kind), *getattr(bundle.result, kind)]))
        for kind in ("notices", "warnings")
    }
    view = ExerciseView(
        bundle.name,
        ran.result.model_copy(update=said),
        ran.tables.__getitem__,
        inputs={**bundle.provenance, f"Rerun of {file.name}": found.in_words()},
        previous=bundle.previous,
        generated=bundle.generated,
    )
    shown.write(view, bundle.inputs, asked, out or [])
    if printed.part or printed.bank or printed.by:
        shown.show(view, asked, as_json=as_json)
        print(found.in_words(), file=sys.stderr)
    elif as_json:
        output.print_json(found.model_dump(mode="json"))
    else:
        output.print_line(found.in_words())
        if found.differences:
            rows = [(each.at, each.stored, each.rerun) for each in found.differences]
            output.print_table(["Where", "In the bundle", "Now"], rows)
    if found.verdict == "different":
        raise typer.Exit(DIFFERENT)
