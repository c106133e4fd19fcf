"""`tailwatch score` under a duration or a selection model."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from tailwatch.cli import output, reading
from tailwatch.errors import InputError, Problem
from tailwatch.spec import parse

KINDS = ("duration", "selection-probit", "selection-survival")


def run(
    file: Path,
    how: dict[str, Any],
    model_file: Path,
    asked: dict[str, Any],
    profit_file: Path | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """`how` holds the reading options, and `asked` those of scoring."""
    from tailwatch.analysis import applicant_scores as scoring
    from tailwatch.cli.reports import print_report
    from tailwatch.models.fitting import read_fitted
    from tailwatch.reports.applicant_scores import applicants_report
    from tailwatch.reports.tables import table_file

    model = read_fitted(model_file)
    assert isinstance(model, scoring.ApplicantModel)
    if profit_file:
        terms, changes = reading.gather_options(profit_file), asked.get("profit", {})
        asked = asked | {"profit": terms | changes if isinstance(changes, dict) else changes}
    spec = parse(scoring.ApplicantScoreSpec, asked)
    data, said = reading.load_history(file, how)
    output.tell("Notice", said)
    try:
        scored = scoring.score_applicants(model, data, spec)
    except InputError as error:
        problems = [with_answer(each) for each in error.problems]
        raise InputError(problems, file=error.file, problem_count=error.problem_count) from None
    output.tell("Notice", scored.notices)
    output.tell("Warning", (each.message for each in scored.warnings))
    scored = replace(scored, notices=(*said, *scored.notices))
    format = out and output.extension(out, "xlsx", "csv", "json")
    if out and format == "json":
        output.save(out, scored.result().model_dump_json().encode())
    elif out:
        output.save(out, table_file(scored.table(), "Scores", output.extension(out, "xlsx", "csv")))
    if as_json:
        output.print_json(scored.result().model_dump(mode="json"))
    else:
        print_report(applicants_report(model, scored))


def with_answer(problem: Problem) -> Problem:
    """A question of scoring is answered with --with, not with the reading options."""
    if not problem.option:
        return problem
    choices = " | ".join(problem.choices[: output.MOST_CHOICES])
    answer = f"--with {problem.option}=VALUE" + (f", from: {choices}" if choices else "")
    return Problem(cause=f"{problem} Settle it with {answer}")
