"""Reads, checks and stores a portfolio: at once for a small file, as a job for a large one."""

import tempfile
from dataclasses import replace

import polars as pl
from sqlalchemy import update
from sqlalchemy.orm import Session

from tailwatch.analysis.portfolio_summary import summarise
from tailwatch.errors import InputError
from tailwatch.intake.portfolio import PortfolioOptions, QualityReport, check_portfolio
from tailwatch.intake.table import Source
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.failures import BadRows, BadRowsError
from tailwatch.jobs.staged import Staged, import_staged
from tailwatch.jobs.tape_options import tape_options
from tailwatch.portfolio import Portfolio
from tailwatch.reports.tables import write_csv
from tailwatch.store import blobs, mappings, portfolios
from tailwatch.store.portfolios import PortfolioLabels
from tailwatch.store.tables import Document, Upload

KIND = "portfolio-import"


class PortfolioImport(PortfolioLabels):
    options: PortfolioOptions | None = None
    """How to read the file. They are saved as the mapping of `bank`."""
    use_saved_mapping: bool = True
    """Take what `options` leaves out from the mapping saved for `bank`."""


class Request(Staged):
    portfolio: PortfolioImport


def run(context: Context, request: Document) -> Save:
    asked = Request(**request)

    def read(source: Source, upload: Upload) -> Save:
        report_to = upload if asked.keep_refused else None
        return prepare(context, source, upload.blob.sha256, asked.portfolio, report_to)

    return import_staged(context, asked, read)


def prepare(
    context: Context,
    source: Source,
    sha256: str,
    asked: PortfolioImport,
    report_to: Upload | None = None,
    *,
    generated: bool = False,
) -> Save:
    with context.database() as session:
        tape = tape_options(
            session, context.workspace_id, asked, asked.options, use_saved=asked.use_saved_mapping
        )
    options, said = tape.options, [*tape.notices, *tape.check_file(source)]
    try:
        portfolio = _read(context, source, options, report_to)
    except InputError as error:
        for notice in said:  # The saved mapping may be the cause.
            error.add_note(notice)
        raise
    summary = summarise(portfolio)
    said += tape.check_level(source, summary)
    portfolio = replace(portfolio, notices=(*said, *portfolio.notices))
    context.progress(0.95)
    blob = blobs.write_table(context.database, portfolio.table)

    def save(session: Session) -> Document:
        stored = portfolios.add(
            session,
            context.workspace_id,
            portfolio,
            labels=asked,
            summary=summary,
            options=options,
            blob_id=blob.id,
            file_name=source.name,
            file_sha256=sha256,
            generated=generated,
        )
        if asked.bank and asked.options:
            mappings.remember(session, context.workspace_id, asked.bank, options)
        return {"portfolio_id": stored.id}

    return save


def _read(
    context: Context, source: Source, options: PortfolioOptions, report_to: Upload | None
) -> Portfolio:
    report = check_portfolio(source, options, progress=lambda done: context.progress(0.9 * done))
    if report.portfolio is None:
        if report_to:
            _keep_report(context, report_to, report.problems)
        raise _refusal(report)
    return report.portfolio


def _refusal(report: QualityReport) -> InputError:
    plain = report.error()
    error = BadRowsError(plain.problems, file=plain.file, problem_count=plain.problem_count)
    error.bad_rows = BadRows(
        rows=report.bad_rows,
        of_rows=report.rows,
        exposure=report.exposure_left_out,
        rows_without_exposure=report.rows_without_exposure,
    )
    return error


def _keep_report(context: Context, upload: Upload, problems: pl.DataFrame) -> None:
    with tempfile.TemporaryFile() as file:
        write_csv(problems, file)
        file.seek(0)
        blob = blobs.write(context.database, file)
    with context.database.begin() as session:
        session.execute(update(Upload).filter_by(id=upload.id).values(report_blob_id=blob.id))
        if upload.report_blob_id:
            blobs.discard(session, upload.report_blob_id)
