"""TO BE WRITTEN."""

from tailwatch.api.dependencies import guarded_router

router = guarded_router("/exercises", "exercises")
