"""`tailwatch fit`: files of series or a loan history to a fitted model, with no server."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output, reading
from tailwatch.errors import InputError
from tailwatch.spec import parse, read_json

if TYPE_CHECKING:
    from tailwatch.models.fitting import FittedModel

SEARCHES = ("search", "lags")
"""The procedures whose result is a spec."""


def _choosing(name: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=help, metavar=metavar, rich_help_panel="Choosing and testing")


def fit(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="Such as hazard or sector-macro.")],
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="DATA...",
            help="Files of series. For a model of loans, its history and then any series.",
        ),
    ],
    spec_file: Annotated[Path, typer.Option("--spec", metavar="FILE", help="The spec, as JSON.")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write the model, best spec or test as .json; a test also as .xlsx.",
        ),
    ] = None,
    as_json: output.AsJson = False,
    search: Annotated[
        bool, _choosing("--search", "Rank lags and regressors by out-of-sample error.")
    ] = False,
    search_file: Annotated[
        Path | None, _choosing("--search-spec", "Search with these signs and limits.", "FILE")
    ] = None,
    backtest: Annotated[
        str | None,
        _choosing("--backtest", "Fit up to this period, and run on the actual economy.", "PERIOD"),
    ] = None,
    horizon: Annotated[
        int | None, _choosing("--horizon", "Periods ahead; 9 in a search or backtest by default.")
    ] = None,
    procedure_name: Annotated[
        str | None,
        _choosing(
            "--procedure", "In place of the fit, such as variants, forecast or evaluation.", "NAME"
        ),
    ] = None,
    procedure_settings: Annotated[
        list[str] | None,
        _choosing("--with", "An option of the procedure, such as last=2007Q4.", "KEY=VALUE"),
    ] = None,
    official_file: Annotated[
        Path | None,
        _choosing("--official", "An official forecast, or its vintages, for a vecm.", "FILE"),
    ] = None,
    series_options_file: reading.SeriesOptionsFile = None,
    *,
    how: reading.TableFlags,
) -> None:
    """Fit a model, search for its best form, or backtest it."""
    from tailwatch.cli.reports import print_report
    from tailwatch.models.fitting import fit_kind
    from tailwatch.reports.models import estimates_report, procedure_report
    from tailwatch.reports.sections import report_workbook

    family = fit_kind(kind)
    asked = _procedure(search, search_file, backtest, None if procedure_name else horizon)
    if asked and asked[0] not in family.procedures:
        raise InputError(f"--{asked[0]} does not apply to a {kind} model")
    if procedure_name is not None:
        if asked:
            raise InputError(f"--procedure does not go with --{asked[0]}")
        family.procedure(procedure_name)
        ahead = {} if horizon is None else {"horizon": horizon}
        asked = procedure_name, reading.gather_options(settings=procedure_settings) | ahead
    elif procedure_settings:
        raise InputError("--with goes with --procedure")
    if official_file and not (
        asked and "official" in family.procedure(asked[0]).options.model_fields
    ):
        raise InputError("--official goes with a vecm's --procedure forecast or evaluation")
    if series_options_file and family.data == "series" and not official_file:
        raise InputError(f"a {kind} model reads only series, so use --options")
    if out:
        output.extension(out, "json", *["xlsx"] * bool(asked and asked[0] not in SEARCHES))
        inputs = (
            spec_file,
            search_file,
            how.options_file,
            series_options_file,
            official_file,
            *files,
        )
        if out.resolve() in (each.resolve() for each in inputs if each):
            raise InputError("the result would overwrite an input", file=str(out))
    spec = parse(family.spec, read_json(spec_file), file=spec_file.name)
    data: Any
    if family.data == "history":
        loans, said = reading.load_history(files[0], how.options())
        series, notices = reading.load_series(
            files[1:], reading.gather_options(series_options_file)
        )
        data = replace(loans, series=series)
        notices = [*(f"{loans.file}: {notice}" for notice in said), *notices]
    else:
        data, notices = reading.load_series(files, how.options())
    if official_file and asked:
        with output.answered("In the spec"):
            model = family.fit(spec, data)
        notices += _add_official(asked[1], official_file, model, series_options_file)
    output.tell("Notice", notices)
    result: Any
    with output.answered("In the spec"), output.progress_bar("Fitting") as progress:
        if asked:
            procedure, file = family.procedure(asked[0]), search_file.name if search_file else None
            options = parse(procedure.options, asked[1], file=file)
            result = procedure.run(spec, data, options, progress=progress)
        else:
            result = family.fit(spec, data, progress)
    output.tell("Notice", result.notices)
    output.tell("Warning", (each.message for each in result.warnings))
    result = result.model_copy(update={"notices": (*notices, *result.notices)})
    if out and asked and out.suffix.lower() == ".xlsx":
        about = {"Data": ", ".join(each.name for each in files), "Spec": spec_file.name}
        output.save(out, report_workbook(procedure_report(kind, asked[0], result), about))
    elif out:
        saved = result.best if asked and asked[0] in SEARCHES else result
        output.save(out, saved.model_dump_json(indent=1).encode())
    if as_json:
        output.print_json(result.model_dump(mode="json"))
    else:
        print_report(
            procedure_report(kind, asked[0], result) if asked else estimates_report(result)
        )


def _procedure(
    search: bool, search_file: Path | None, backtest: str | None, horizon: int | None
) -> tuple[str, dict[str, Any]] | None:
    """What is asked in place of a plain fit, and its options."""
    ahead = {} if horizon is None else {"horizon": horizon}
    if search or search_file:
        if backtest is not None:
            raise InputError("search first, with --out, and then backtest the spec that it writes")
        return "search", reading.gather_options(search_file) | ahead
    if backtest is not None:
        return "backtest", {"last": backtest} | ahead
    if ahead:
        raise InputError("--horizon goes with --search or --backtest, or a --procedure")
    return None


def _add_official(
    options: dict[str, Any], file: Path, model: "FittedModel", options_file: Path | None
) -> list[str]:
    """Columns that were mapped by hand replace those matched by name, and their growth."""
    from tailwatch.intake.series import SeriesOptions
    from tailwatch.intake.table import Source
    from tailwatch.scenarios.official import official_in

    how = parse(SeriesOptions, reading.gather_options(options_file))
    found, notices = official_in(Source(file), model, how)
    columns, growth = options.get("columns", {}), options.get("growth", {})
    if not isinstance(columns, dict) or not isinstance(growth, dict):
        raise InputError("write columns.SERIES=COLUMN and growth.SERIES=annualised")
    options["official"] = found.official
    options["columns"] = found.columns | {name: each or None for name, each in columns.items()}
    options["growth"] = {n: each for n, each in found.growth.items() if n not in columns} | growth
    return [f"{file.name}: {notice}" for notice in notices]
