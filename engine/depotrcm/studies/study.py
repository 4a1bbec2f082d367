"""What every kind of study has: a typed input, a function, and a typed result."""

import importlib
import pkgutil
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Generic, Literal, Self, TypeVar

import depotrcm.studies
from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Section
from depotrcm.base.inputs import Frozen, Input, parse, suggestion
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.life.models.catalogue import Distribution

# Equally likely models across the uncertainty of each adopted fit, by the study's copy of it and in that unit.
Draws = Mapping[Distribution, Sequence[Distribution]]


class Study(Input):
    """The input of a study. Its keys are those of the study file, the form and the project file."""

    kind: str

    @property
    def age_unit(self) -> Unit | None:
        """The unit of the life models in this study. Adopted fits are converted to it."""
        return getattr(self, "unit", None)

    def part_for(self, subject: str) -> Input:
        """Return the part of the input on which the proposal `subject` rests."""
        return self

    def sample_names(self) -> list[str]:
        """Return the inputs that still hold a value that the program made up."""
        return []

    def confirmed(self) -> Self:
        """Return the study with its sample values taken as the engineer's own."""
        return self


@dataclass(frozen=True)
class Proposal:
    """An interval that a result supports, offered as the basis of a task. `subject` says what it is for."""

    subject: str
    interval: float
    unit: Unit | None
    reason: str


@dataclass(frozen=True)
class Verdict:
    """How an interval stands. It is weak where the estimate allows it but that is not sure."""

    state: Literal["supporting", "weak", "contradicting"]
    reason: str


class StudyResult(Frozen):
    """A result carries the input that it came from, which is how it is known to be out of date.

    A kind that `varies` is also run `across` the uncertainty of its adopted fits, which `varied` then names.
    """

    varies: ClassVar[bool] = False

    study: Study
    warnings: tuple[str, ...] = ()
    varied: tuple[str, ...] = ()

    @abstractmethod
    def headline(self) -> str:
        """Return the answer in a sentence or two."""

    @abstractmethod
    def sections(self) -> Sequence[Section]:
        """Return the charts and tables, most telling first, for the window and the workbook."""

    @abstractmethod
    def summary(self) -> Section:
        """Return the short tables that the command line prints."""

    @abstractmethod
    def as_json(self) -> dict[str, object]:
        """Return the keys that `depotrcm run --json` promises for this kind, apart from the warnings."""

    def proposals(self) -> Sequence[Proposal]:
        return ()

    def judge(self, subject: str, interval: float) -> Verdict | None:
        """Return how a task that rests on the proposal `subject` stands if done every `interval`, in its unit.

        With None, any interval up to the proposed one is supported, and a longer one contradicted.
        """
        return None

    def across(self, draws: Draws, progress: Progress) -> Self:
        """Return this result with what the uncertainty of its fits does to it."""
        return self

    def advice(self) -> str:
        """Return the decision in a few words and no figures, so that a change in it can be reported."""
        return ""


_S = TypeVar("_S", bound=Study)
_R = TypeVar("_R", bound=StudyResult)


@dataclass(frozen=True)
class StudyKind(Generic[_S, _R]):
    name: str
    study: type[_S]
    result: type[_R]
    run: Callable[[_S, Progress], _R]


@cache
def kinds() -> dict[str, StudyKind[Any, Any]]:
    package = depotrcm.studies
    modules = (
        importlib.import_module(f"{package.__name__}.{m.name}")
        for m in pkgutil.iter_modules(package.__path__)
    )
    return {module.KIND.name: module.KIND for module in modules if hasattr(module, "KIND")}


def parse_study(data: Mapping[str, object], source: str = "") -> Study:
    """Return the study that `data` describes, or raise InputError naming `source` and each wrong value."""
    kind = data.get("kind")
    if not isinstance(kind, str) or kind not in kinds():
        cause = "is missing" if kind is None else f'"{kind}" is not a kind of study'
        raise InputError(f"{source or 'Study'}: kind {cause}. {suggestion(str(kind or ''), kinds())}")
    study: Study = parse(kinds()[kind].study, data, source)
    return study


def run_study(study: Study, progress: Progress | None = None) -> StudyResult:
    result: StudyResult = kinds()[study.kind].run(study, progress or Progress())
    return result
