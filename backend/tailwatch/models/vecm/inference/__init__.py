"""TO BE WRITTEN."""

from tailwatch.models.kind import Procedure

PROCEDURES: dict[str, Procedure] = {}
