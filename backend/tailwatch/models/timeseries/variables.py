"""A model's variable: a series, and the steps that turn it into what the model uses."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from pydantic import Field, model_validator

from tailwatch.errors import InputError
from tailwatch.series import Derived, Frequency, Recipe, Series, Step, derive
from tailwatch.series.recipe import MOST_STEPS
from tailwatch.series.steps.base import Context, SeriesName
from tailwatch.spec import Name, Spec, parse


class Variable(Spec):
    """A series' name alone stands for that series, untransformed."""

    name: Name
    """What the model calls it."""
    source: SeriesName | None = None
    """The series to start from. Left empty, the one called `name`."""
    steps: tuple[Step, ...] = Field(default=(), max_length=MOST_STEPS)
    """Applied to the source, and to any path of the source that a scenario brings."""
    follows_scenarios: ClassVar[bool] = True

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data

    @property
    def source_name(self) -> str:
        return self.source or self.name

    def needs(self) -> tuple[str, ...]:
        """The names of all the series that it uses, the source first."""
        others = (name for step in self.steps for name in step.needs())
        return tuple(dict.fromkeys([self.source_name, *others]))

    def build(self, series: Mapping[str, Series]) -> Derived:
        if self.steps:
            return derive(Recipe(source=self.source_name, steps=self.steps), series, name=self.name)
        found = Context(series).series(self.source_name)
        return Derived(replace(found.trimmed(), name=self.name), ())


def build_all(
    variables: Sequence[Variable], series: Mapping[str, Series], key: str, notices: list[str]
) -> dict[str, Series]:
    """By name. `key` is where the variables stand in the spec, for a problem's `option`."""
    built = {}
    for index, variable in enumerate(variables):
        try:
            derived = variable.build(series)
        except InputError as error:
            raise about(error, variable.name, f"{key}.{index}") from None
        built[variable.name] = derived.series
        notices += [f"{variable.name}: {notice}" for notice in derived.notices]
    return built


def with_variables(value: Any, change: Callable[[Variable], Variable]) -> Any:
    """A spec with `change` made to every variable in it, however deep."""
    if isinstance(value, Variable):
        return change(value)
    if isinstance(value, Spec):
        return parse(type(value), {name: with_variables(each, change) for name, each in value})
    if isinstance(value, tuple):
        return tuple(with_variables(each, change) for each in value)
    return value


def series_needed(spec: Spec) -> list[str]:
    names: list[str] = []

    def note(variable: Variable) -> Variable:
        names.extend(variable.needs())
        return variable

    with_variables(spec, note)
    return names


def about(error: InputError, name: str, key: str) -> InputError:
    """The error with its subject named, and its options as paths from the top of the spec."""
    return InputError(
        [
            problem.model_copy(
                update={
                    "cause": f"{name}: {problem.cause}",
                    "option": problem.option and f"{key}.{problem.option}",
                }
            )
            for problem in error.problems
        ]
    )


def common_frequency(series: Iterable[Series]) -> Frequency:
    first, *others = series
    for each in (first, *others):
        if each.frequency.is_dated:
            raise InputError(
                f'"{each.name}" is {each.frequency}, and a model needs months or longer periods. '
                "Give it a frequency-down step."
            )
        if each.frequency != first.frequency:
            raise InputError(
                f'"{first.name}" is {first.frequency} and "{each.name}" is {each.frequency}. '
                "Give one of them a frequency-down or frequency-up step."
            )
    return first.frequency


def refuse_repeats(names: Iterable[str], what: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f'{what} "{name}" occurs twice')


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
