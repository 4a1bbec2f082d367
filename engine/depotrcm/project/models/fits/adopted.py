"""Adopted fits: the life model that the engineer has chosen for each component or failure mode."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, day
from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, factor
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.bounds.patterns import shown_pattern
from depotrcm.life.bounds.plausible import Plausible
from depotrcm.life.bounds.safe import Uncertainty, mtbf_of
from depotrcm.life.bounds.trust import Trust
from depotrcm.life.checks.caution import Caution
from depotrcm.life.fitting.fitter import Fitter
from depotrcm.life.models.catalogue import Distribution
from depotrcm.life.results import Estimate, Fit, Pattern
from depotrcm.life.verdicts import finding, how_fitted
from depotrcm.project.models.fits.samples import LeftOut
from depotrcm.project.models.fits.selection import Selection
from depotrcm.project.storage import Collection, Snapshot
from depotrcm.records.lives import Lives


class Answer(Frozen):
    """The engineer's written reason why a caution does not stand in the way."""

    caution: Caution
    text: str
    on: date

    def __str__(self) -> str:
        return f"Answered on {day(self.on)}: {self.text}"


class AdoptedFit(Frozen):
    """A fit with the lives that it was made from, so that it can be defended after the log has moved on.

    `component` is the name that studies and tasks use. `selection`, `left_out` and the fit's own options say how
    to repeat it. A typed-in model has no lives, and its `source` says where it came from. A wear model names
    its `measure`. A fit that an earlier release adopted has no `trust`: it was never checked.
    """

    component: str
    unit: Unit | None
    fit: Fit
    lives: bytes
    fingerprint: str
    adopted_on: date
    selection: Selection | None = None
    left_out: tuple[LeftOut, ...] = ()
    source: str = ""
    measure: str = ""
    details: str = ""
    trust: Trust | None = None
    answers: tuple[Answer, ...] = ()

    @property
    def typed(self) -> bool:
        return self.fit.method == "typed"

    @property
    def from_book(self) -> bool:
        return not (self.typed or self.measure)

    @property
    def selected(self) -> Selection:
        return self.selection or Selection(component=self.component)

    @property
    def calculator(self) -> Calculator:
        return self._calculator

    @cached_property
    def _calculator(self) -> Calculator:
        # Its name is private so that `but` does not take the remembered value for a field.
        return Calculator.of(self.fit, Lives.unpacked(self.lives))

    def model_in(self, unit: Unit | None) -> Distribution:
        """Return the model for use in a study, marked with its source."""
        scale = factor(self.unit, unit) if self.unit and unit else 1.0
        return self.fit.model.scaled(scale).model_copy(update={"fit_of": self.component})

    def b_life(self, share: float) -> Estimate:
        return self.calculator.b_life(share)

    @property
    def checked(self) -> bool:
        return self.trust is not None or not self.from_book

    @cached_property
    def _trust(self) -> Trust:
        return self.trust or Trust.of(self.fit, Lives.unpacked(self.lives), (), Progress())

    @property
    def judged(self) -> Fit:
        """The fit with its calibrated verdict, which an earlier release did not store."""
        return self._judged

    @cached_property
    def _judged(self) -> Fit:
        if self.fit.pattern or self.fit.shape is None:
            return self.fit
        pattern = Fitter(Lives.unpacked(self.lives), Progress()).pattern(self.fit)
        return self.fit.model_copy(update={"pattern": pattern})

    @property
    def pattern(self) -> Pattern:
        return shown_pattern(self.judged)

    @property
    def wears_out(self) -> bool:
        return self.pattern is Pattern.WEAR_OUT

    @property
    def finding(self) -> str:
        """The verdict's name, or the cause of a caution that withholds it."""
        return finding(self.judged, self.cautions)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return self.trust.cautions if self.trust else ()

    def answer_to(self, caution: Caution) -> Answer | None:
        return next((answer for answer in self.answers if answer.caution.is_like(caution)), None)

    @property
    def unanswered(self) -> tuple[Caution, ...]:
        return tuple(caution for caution in self.cautions if not self.answer_to(caution))

    @property
    def doubt(self) -> str:
        """Why this fit cannot support an interval as it stands, or nothing."""
        if not self.checked:
            return f"The fit of {self.component} was adopted before fits were checked. Recompute checks it."
        if unanswered := self.unanswered:
            return f"The fit of {self.component} has an unanswered caution: {unanswered[0].headline}."
        return ""

    def safe_life(self, share: float = 0.1) -> float | None:
        """Return the one-sided 95% lower bound on the age by which `share` of the parts fail, if there is one."""
        maybe_worn = any(caution.kind == "condition" for caution in self.unanswered)
        if self._trust.covers(share):
            return self._trust.safe_life(share, maybe_worn)
        lives = Lives.of() if self.fit.plausible and not maybe_worn else Lives.unpacked(self.lives)
        uncertainty = Uncertainty(self.fit, lives)
        return uncertainty.safe_life(share) if maybe_worn else uncertainty.safe_life_if_sound(share)

    @property
    def removed_sound(self) -> bool:
        """Whether the engineer has answered that the parts which were changed by no rule were sound."""
        return any(answer.caution.kind == "condition" for answer in self.answers)

    @property
    def exposure(self) -> float:
        return self._trust.exposure

    @property
    def failures(self) -> int:
        return self._trust.failures

    @property
    def mtbf(self) -> Estimate | None:
        """Exposure ÷ failures, with χ² bounds that are each one-sided 95%."""
        return mtbf_of(self.exposure, self.failures)

    @property
    def reach(self) -> float | None:
        """The age up to which the data speak."""
        return self._trust.reach

    def draws(self, count: int, unit: Unit | None, seed: int = 0) -> tuple[Distribution, ...]:
        """Return equally likely models across the fit's uncertainty, in `unit`. A typed-in model has none."""
        packed = self.fit.plausible or self._trust.plausible
        scale = factor(self.unit, unit) if self.unit and unit else 1.0
        drawn = Plausible.unpacked(self.fit.model, packed).draws(count, seed) if packed else ()
        return tuple(model.scaled(scale) for model in drawn)

    def provenance(self) -> str:
        """Return how this model was made, for an auditor."""
        sentences = [how_fitted(self.fit, self.unit), *self.selected.described(self.unit)]
        if self.source:
            sentences.append(f"Source: {self.source.rstrip('.')}.")
        if self.left_out:
            sentences.append(f"{counted(len(self.left_out), 'life', 'lives')} left out.")
        return " ".join([*sentences, f"Adopted on {day(self.adopted_on)}."])


FITS = Collection("fits", AdoptedFit)


def adopted_fits(snapshot: Snapshot) -> Mapping[str, AdoptedFit]:
    return snapshot[FITS]


def adopted_fit(snapshot: Snapshot, component: str) -> AdoptedFit:
    if component not in snapshot[FITS]:
        raise InputError(f"{component} has no adopted fit. Adopt one in the Life fit tab.")
    return snapshot[FITS][component]
