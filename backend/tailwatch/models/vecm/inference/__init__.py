"""Tests and standard errors of a VECM."""

from tailwatch.models.kind import Procedure
from tailwatch.models.var.impulses import ImpulseSpec
from tailwatch.models.vecm.inference import impulses, restrictions, stability

PROCEDURES = {
    "restrictions": Procedure(
        restrictions.VecmRestrictionSpec, restrictions.VecmRestricted, restrictions.run
    ),
    "stability": Procedure(stability.VecmStabilitySpec, stability.VecmStability, stability.run),
    "impulse-responses": Procedure(ImpulseSpec, impulses.VecmImpulses, impulses.run),
}
