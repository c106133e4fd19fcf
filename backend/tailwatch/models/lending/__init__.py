"""TO BE WRITTEN."""

from tailwatch.models.kind import Procedure

PROBIT_PROCEDURES: dict[str, Procedure] = {}
SURVIVAL_PROCEDURES: dict[str, Procedure] = {}
