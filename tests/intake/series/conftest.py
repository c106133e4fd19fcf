from textwrap import dedent

import pytest

from tailwatch.errors import InputError
from tailwatch.intake.series import SeriesOptions, read_series
from tailwatch.intake.table import Source


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text as a file. A "|" stands for a line end."""
    path = tmp_path_factory.mktemp("series") / "file.csv"

    def read(text, **options):
        path.write_text(dedent(text).replace("|", "\n") + "\n", encoding="utf-8")
        return read_series(Source(path), SeriesOptions(**options))

    return read


@pytest.fixture(scope="session")
def values(read):
    return lambda text, **options: {n: s.to_dict() for n, s in read(text, **options).series.items()}


@pytest.fixture(scope="session")
def problem(read):
    def problem(text, **options):
        with pytest.raises(InputError) as error:
            read(text, **options)
        assert error.value.file == "file.csv"
        return error.value.problems[0]

    return problem
