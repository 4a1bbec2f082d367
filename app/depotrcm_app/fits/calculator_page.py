"""Questions to the model: reliability at an age, any B-life, mean life, and lasting a further distance."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from depotrcm.base.errors import InputError
from depotrcm.base.figures import figure, fixed, percent, quantity
from depotrcm.base.units import plural
from depotrcm.life import Calculator, Estimate, between, beyond_the_data, bounds_source, safe_life_text
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.fits.page import Page
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import TextField, number_field, percent_field
from depotrcm_app.widgets.layout import STRETCH, captioned, column, fill, row, scrolling
from depotrcm_app.workspace import Workspace

# An answer, and the greatest age on which it rests.
_Answer = tuple[str, float]


class CalculatorPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._subject: object = None
        self.age, self.share = number_field(), percent_field()
        self.present_age, self.further = number_field(), number_field()
        self._units, self._source = [label(wrap=False) for _ in range(3)], label()
        self.answers = {name: label() for name in ("reliability", "b_life", "survival", "mean")}
        for field in (self.age, self.share, self.present_age, self.further):
            field.setFixedWidth(110)
            field.edited.connect(self._answer)
        questions = {
            "reliability": (*captioned(tr("The chance that a new part lasts"), self.age), self._units[0]),
            "b_life": (*captioned(tr("The age by which this share has failed"), self.share), label("%")),
            "survival": (
                *captioned(tr("The chance that a part aged"), self.present_age), self._units[1],
                *captioned(tr("lasts a further"), self.further), self._units[2],
            ),
            "mean": (label(tr("The mean life"), wrap=False),),
        }  # fmt: skip
        for name, answer in self.answers.items():
            answer.setContentsMargins(16, 0, 0, 12)
            answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            for caption in questions[name]:
                if isinstance(caption, QLabel):
                    caption.setFont(label(bold=True).font())
        parts = [
            part for name, asked in questions.items() for part in (row(*asked, STRETCH), self.answers[name])
        ]
        fill(self, scrolling(column(*parts, self._source, STRETCH)), 10)

    def draw(self, analysis: Analysis) -> None:
        assert analysis.fit
        for unit in self._units:
            unit.setText(tr(plural(analysis.unit)))
        self._source.setText(bounds_source(analysis.fit))
        # The questions stay while the engineer tries other models of the same component.
        if self._subject != (subject := (analysis.request.selection.component, analysis.unit)):
            self._subject, usual = subject, float(f"{max(analysis.fit.b10.value, 0.0):.1g}")
            for field, value in ((self.age, usual), (self.present_age, usual), (self.further, usual / 2)):
                field.set_value(value)
            self.share.set_value(0.05)
        self._answer()

    def ask_about(self, age: float) -> None:
        self.age.set_value(age)
        self._answer()

    def _answer(self) -> None:
        analysis = self.analysis
        if not (analysis and analysis.calculator):
            return
        calculator = analysis.calculator

        def life(estimate: Estimate) -> _Answer:
            bounds = between(estimate, analysis.unit)
            return quantity(estimate.value, analysis.unit, 4) + (
                bounds and f", {bounds}"
            ) + ".", estimate.value

        def b_life() -> _Answer:
            text, age = life(calculator.b_life(share := _number(self.share)))
            if analysis.uncertainty and analysis.fit and analysis.fit.bounds != "none":
                text += (
                    f" {safe_life_text(analysis.uncertainty.safe_life(share), analysis.unit, analysis.reach)}"
                )
            return text, age

        questions: dict[str, Callable[[], _Answer]] = {
            "reliability": lambda: (_chance(calculator.reliability(_number(self.age))), _number(self.age)),
            "b_life": b_life,
            "survival": lambda: self._survival(calculator),
            "mean": lambda: life(calculator.mean_life()),
        }
        for name, ask in questions.items():
            try:
                text, age = ask()
                text = " ".join([text, *beyond_the_data(tr("This"), age, analysis.lives)])
            except InputError as error:
                text = str(error)
            self.answers[name].setText(text)

    def _survival(self, calculator: Calculator) -> _Answer:
        age, further = _number(self.present_age), _number(self.further)
        return _chance(calculator.survival(age, further)), age + further


def _number(field: TextField) -> float:
    value = field.value()
    if not isinstance(value, float):
        raise InputError(tr("Type a number.") if value is None else tr("{} is not a number.").format(value))
    return value


def _chance(estimate: Estimate) -> str:
    value, lower, upper = (
        None if s is None else _share(s) for s in (estimate.value, estimate.lower, estimate.upper)
    )
    if lower and upper:
        return tr("{}, between {} and {}.").format(value, lower, upper)
    return tr("At least {}.").format(lower) if lower else f"{value}."


def _share(share: float) -> str:
    """Return a chance with enough digits that one short of certainty never reads as 100%."""
    if share > 1 - 1e-8:
        return tr("above {}%").format(fixed(99.999999, 6))
    digits = next(digits for digits in range(3, 12) if figure(100 * share, digits - 1) != figure(100))
    return percent(share, digits)
