"""Real public files lie in ../shared, outside the repository."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def unavailable(reason):
    """Skip on a developer's machine, but fail in CI, where nothing may be missing."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared_file(relative):
    path = SHARED / relative
    if not path.exists():
        unavailable(f"../shared/{relative} is absent")
    return path
