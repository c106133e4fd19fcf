"""TO BE WRITTEN."""

from tailwatch.jobs.context import Context, Save
from tailwatch.store.tables import Document

KIND = "reverse-stress"


def run(context: Context, request: Document) -> Save:
    raise NotImplementedError
