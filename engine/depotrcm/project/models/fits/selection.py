"""Which of a component's lives the engineer has chosen to fit."""

from datetime import date

from depotrcm.base.figures import day, quantity
from depotrcm.base.inputs import Input, Positive
from depotrcm.base.units import Unit
from depotrcm.life.checks.caution import Caution


class Selection(Input):
    """With a `mode`, other failures are suspensions. With `gaps`, the gaps between repairs count as lives.

    With an `inspection_interval`, each failure happened at some age in that interval before it was recorded.
    `without` names vehicles to leave out, `since` keeps the parts fitted from a date, and a failure within the age
    `joined` of a repair counts as the fault before it. With `worn`, planned replacements that follow no rule
    count as failures.

    `where` gives a value for some columns, as text for a group. With `one_shape`, all the lives enter a Weibull
    regression on those columns. Otherwise only the lives of that group are fitted.
    """

    component: str
    mode: str | None = None
    inspection_interval: Positive | None = None
    gaps: bool = False
    without: tuple[str, ...] = ()
    since: date | None = None
    joined: Positive | None = None
    where: tuple[tuple[str, str | float], ...] = ()
    one_shape: bool = False
    worn: bool = False

    @property
    def name(self) -> str:
        """The name under which a fit of these lives is adopted."""
        name = f"{self.component}: {self.mode}" if self.mode else self.component
        return f"{name} ({self._values})" if self.where else name

    @property
    def _values(self) -> str:
        # A name is a key in the project, so its numbers do not follow the user's locale.
        return ", ".join(f"{name} {v if isinstance(v, str) else format(v, '.12g')}" for name, v in self.where)

    @property
    def is_whole(self) -> bool:
        """Whether the fit stands for the component as such, and not for one mode or one group of it."""
        return not (self.mode or self.where)

    @property
    def groups(self) -> list[tuple[str, str | float]]:
        """The values of `where` that name a group, and not a point on a numeric scale."""
        return [(name, value) for name, value in self.where if isinstance(value, str)]

    def settles(self, caution: Caution) -> bool:
        """Tell whether this choice of lives has acted on a caution that comes from the records."""
        if caution.kind == "condition":
            return self.worn
        return bool(caution.since and self.since and self.since >= caution.since)

    def narrowing(self, unit: Unit | None) -> list[str]:
        """Return a sentence for each way in which a caution has been acted on."""
        sentences = []
        if self.where:
            shared = f"{self._values}, by a Weibull regression in which all the lives share one shape."
            sentences.append(f"For {shared}" if self.one_shape else f"Only the parts with {self._values}.")
        if self.without:
            sentences.append(f"Without vehicle{'s' * (len(self.without) > 1)} {', '.join(self.without)}.")
        if self.since:
            sentences.append(f"Only the parts fitted since {day(self.since)}.")
        if self.joined:
            sentences.append(
                f"A failure within {quantity(self.joined, unit)} of a repair counts as the same fault."
            )
        if self.worn:
            sentences.append(
                "Planned replacements that follow no set age, calendar or overhaul count as failures."
            )
        return sentences

    def described(self, unit: Unit | None) -> list[str]:
        """Return a sentence for each way in which these lives differ from the component's own."""
        sentences = [f"Failure mode {self.mode} only; other modes count as suspensions."] if self.mode else []
        if self.inspection_interval:
            interval = quantity(self.inspection_interval, unit, 6)
            sentences.append(f"Each failure lies in the {interval} before the inspection that found it.")
        return sentences + ["Each repair is taken to make the unit new."] * self.gaps + self.narrowing(unit)
