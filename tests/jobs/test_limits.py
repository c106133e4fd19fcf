"""Every kind of job is held to the limits before it is queued."""

import io
import subprocess
import sys
from types import SimpleNamespace

import pytest
from sqlalchemy import func, select

from tailwatch.analysis.exercise.reverse.results import ReverseSpec
from tailwatch.analysis.run_spec import SimulationSpec
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.api.importing import Importer
from tailwatch.errors import InputError
from tailwatch.jobs import (
    costs,
    exercise_request,
    fitting,
    portfolio_import,
    reverse,
    series_import,
    simulation,
    stress,
)
from tailwatch.jobs.context import Context
from tailwatch.jobs.exercise_request import ExerciseRequest
from tailwatch.jobs.failures import BusyError
from tailwatch.jobs.runner import KINDS, run_job
from tailwatch.models.sector_macro import SectorMacroSpec
from tailwatch.settings import Settings
from tailwatch.spec import Spec, parse
from tailwatch.store import uploads
from tailwatch.store.database import connect, open_database
from tailwatch.store.tables import DEFAULT_WORKSPACE as WORKSPACE
from tailwatch.store.tables import Exercise, Job, StoredModel, StoredPortfolio
from tests import economies
from tests.servers import environment

BOOK = "bank,sector,exposure,pd,count\nN,retail,100,0.01,inf\nS,building,50,0.02,inf\n"
FIT = parse(SectorMacroSpec, {"rates": ["retail", "building"], "macro": ["gdp"], "lags": 1})


def put_in(database, job, text, **asked):
    staged = uploads.stage(database, WORKSPACE, io.BytesIO(text.encode()), "a.csv")
    save = job.run(Context(database, WORKSPACE), {"upload_id": staged.id, **asked})
    with database.begin() as session:
        save(session)


def ask(database, kind, **spec):
    with database.begin() as session:
        book, model, done = (
            session.scalar(select(each)) for each in (StoredPortfolio, StoredModel, Exercise)
        )
        match kind:
            case "simulation":
                return simulation.submit(session, book, SimulationSpec(**spec)).job
            case "fit":
                return fitting.submit_fit(session, WORKSPACE, "Model", FIT).job
            case "model-check":
                return fitting.submit_check(session, model, "backtest", {"last": "2010Q4"}).job
            case "stress-test":
                return stress.submit(session, book, model, [None], StressSpec(**spec)).job
            case "exercise":
                asked = ExerciseRequest(portfolio_ids=[book.id], model_id=model.id, **spec)
                return exercise_request.submit(session, database, WORKSPACE, asked).job
            case "reverse-stress":
                return reverse.submit(session, done, ReverseSpec(bank="N", target="hurdle"))
    assert any(word in kind for word in ("import", "preview", "merton")), f"{kind} is not tested"
    return Importer(Context(database, WORKSPACE), print).later(kind, Spec(), costs.of_file(0))


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    """With one of everything, and one job waiting."""
    place = {"data_dir": tmp_path_factory.mktemp("data"), "database_url": None, "broker_url": None}
    database = open_database(Settings(**place))
    put_in(database, portfolio_import, BOOK, portfolio={"name": "Book"})
    put_in(database, series_import, economies.as_csv(economies.economy()), series={})
    for kind, spec in ("fit", {}), ("exercise", {"draws": 200}):
        run_job(database, ask(database, kind, **spec).id, threads=1)
    return SimpleNamespace(
        waiting=ask(database, "simulation", draws=500),
        folder=place["data_dir"],
        limited=lambda **limits: connect(Settings(**place, **limits)),
    )


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"assist"}))
def test_a_job_is_refused_for_its_memory_and_by_a_full_queue(office, kind):
    with pytest.raises(InputError, match=r"need about 0.3 GB .* may use 0.2 GB"):
        ask(office.limited(job_memory_gb=0.2), kind)
    with pytest.raises(BusyError, match="The queue is full: 1 "):
        ask(database := office.limited(max_queued_jobs=1), kind)
    with database() as session:
        assert session.scalar(select(func.count(Job.id))) == 3


@pytest.mark.parametrize(
    ("kind", "spec", "most"),
    [  # 200 million values, over the two banks and their sum, and one more than the periods.
        ("stress-test", {"horizon": 19}, "3,333,333"),
        ("stress-test", {}, "13,333,333"),  # A year of quarters.
        ("exercise", {"horizon": 9}, "6,666,666"),
    ],
)
def test_draws_that_the_engine_could_not_keep_are_refused_at_once(office, kind, spec, most):
    with pytest.raises(InputError, match=f"ask for at most {most}"):
        ask(office.limited(job_memory_gb=1000), kind, draws=20_000_000, **spec)


@pytest.mark.parametrize(
    ("spec", "asked"),
    [
        (SimulationSpec, {"draws": 20_000_001}),
        (StressSpec, {"horizon": 121}),
        (ExerciseRequest, {"portfolio_ids": ["a"], "horizon": 121}),
    ],
)
def test_draws_and_horizon_have_the_stated_limits(spec, asked):
    with pytest.raises(InputError, match=r"(draws|horizon): .*(20,?000,?000|120)"):
        parse(spec, asked)


FIRST_JOB = """
import sys
from numba.core import event
from tailwatch.settings import Settings
from tailwatch.store.database import connect
from tailwatch_worker import child

database = connect(Settings())
child.preload()
loaded = set(sys.modules)
with event.install_recorder("numba:compiler_lock") as compiling:
    from tailwatch.jobs.runner import run_job
    run_job(database, sys.argv[1])
print(sorted(set(sys.modules) - loaded), len(compiling.buffer))
"""


def test_a_worker_s_first_simulation_imports_and_compiles_nothing(office):
    command = [sys.executable, "-c", FIRST_JOB, office.waiting.id]
    env = environment({"TAILWATCH_DATA_DIR": office.folder})
    assert subprocess.check_output(command, env=env, text=True).strip() == "[] 0"
    with office.limited()() as session:
        assert session.get(Job, office.waiting.id).status == "succeeded"
