"""`tailwatch book`: the applicants that a selection model chooses, as a portfolio file."""

from pathlib import Path
from typing import Annotated

import typer

from tailwatch.cli import output, reading
from tailwatch.errors import InputError
from tailwatch.formatting import exact
from tailwatch.spec import parse


def book(
    file: Annotated[Path, typer.Argument(metavar="APPLICATIONS", help="Granted and rejected.")],
    model_file: Annotated[
        Path, typer.Option("--model", metavar="FILE", help="A fitted selection model.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The portfolio, as .csv or .xlsx.")],
    choice: Annotated[
        list[str] | None,
        typer.Option(
            "--with",
            metavar="KEY=VALUE",
            help="Such as book=efficient, size=amount or pd_months=12.",
        ),
    ] = None,
    as_json: output.AsJson = False,
    *,
    how: reading.TableFlags,
) -> None:
    """Write the actual book, the efficient one or that of a cut-off as a portfolio."""
    from tailwatch.models.fitting import read_fitted
    from tailwatch.models.lending import ChosenBookSpec, chosen_book
    from tailwatch.models.selection import SelectionModel
    from tailwatch.portfolio import Portfolio
    from tailwatch.reports.tables import table_file

    format = output.extension(out, "csv", "xlsx")
    output.spare(out, file, model_file, how.options_file)
    spec = parse(ChosenBookSpec, reading.gather_options(settings=choice), file="--with")
    model = read_fitted(model_file)
    if not isinstance(model, SelectionModel):
        cause = f"a {model.kind} model chooses no applicants; use a selection model"
        raise InputError(cause, file=model_file.name)
    applications, said = reading.load_history(file, how.options())
    with output.answered("In the model's spec"):
        chosen = chosen_book(model, applications, spec)
    chosen = chosen.for_a_file()
    notices = [*(f"{file.name}: {each}" for each in said), *chosen.notices]
    output.tell("Notice", notices)
    output.tell("Warning", (each.message for each in chosen.warnings))
    output.save(out, table_file(chosen.table, "Portfolio", format))

    portfolio = Portfolio(chosen.table)
    totals = {
        "rows": chosen.table.height,
        "sizes_imputed": int(chosen.table["size_imputed"].sum()),
        "exposure": portfolio.exposure,
        "expected_loss": portfolio.expected_loss or 0.0,
    }
    if as_json:
        warnings = [each.model_dump(mode="json") for each in chosen.warnings]
        output.print_json(totals | {"notices": notices, "warnings": warnings})
    else:
        labels = ("Loans", "Sizes imputed", "Exposure", "Expected loss, one year")
        output.print_table(["", ""], zip(labels, map(exact, totals.values()), strict=True))
