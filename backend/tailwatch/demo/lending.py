"""The demo's judgement of its lender's policy."""

from tailwatch.demo.applications import install_applications
from tailwatch.jobs import fitting
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.store.tables import StoredModel

# As in the thesis, a default loses the whole loan.
OPTIONS = {"size": "amount", "fixed_lgd": 1, "draws": 3000, "levels": [0.95]}


def install_lending_policy(context: Context) -> None:
    probit_id, survival_id = install_applications(context)
    brief = OPTIONS | {"other_rhos": False}
    checks = [
        (probit_id, "threshold-sweep", OPTIONS | {"draws": 1500}),
        (probit_id, "efficient-book", brief),
        (survival_id, "efficient-book", brief | {"held_out": False}),
    ]
    with context.database.begin() as session:
        jobs = [
            fitting.submit_check(session, session.get_one(StoredModel, id), name, options).job_id
            for id, name, options in checks
        ]
    for job_id in jobs:
        run_job(context.database, job_id)
