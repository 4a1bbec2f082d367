"""The panel of an inspection study."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QGridLayout

from depotrcm.base.errors import InputError
from depotrcm.base.units import with_unit
from depotrcm.project.models.fits import adopted_fits, wear_models
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import inspection_values, new_inspection
from depotrcm.studies.inspection import KIND, RULE_NAMES, InspectionResult, InspectionStudy
from depotrcm_app.schedule.panel import StudyPanel
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.widgets.fields import (
    ChoiceField,
    Field,
    number_field,
    numbers_field,
    percent_field,
    unit_field,
)
from depotrcm_app.widgets.form import Draft, Form
from depotrcm_app.widgets.layout import button, row
from depotrcm_app.workspace import Place


class WearFactorsField(Field):
    """A number for each month. A blank month is 1, and with every month blank there are no seasons."""

    def __init__(self) -> None:
        super().__init__()
        self.months = [number_field("1") for _ in range(12)]
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for index, month in enumerate(self.months):
            line, place = divmod(index, 4)
            name = QLocale().standaloneMonthName(index + 1, QLocale.FormatType.ShortFormat)
            layout.addWidget(label(name, wrap=False), line, 2 * place)
            layout.addWidget(month, line, 2 * place + 1)
            month.editor.setAccessibleName(tr("Wear factor in {}").format(name))
            month.edited.connect(self.edited)
        self.setFocusProxy(self.months[0])

    def value(self) -> list[Any]:
        typed = [month.value() for month in self.months]
        factors = [1.0 if factor is None else factor for factor in typed]
        return factors if any(factor is not None for factor in typed) else []

    def set_value(self, value: Any) -> None:
        even = not value or all(factor == 1 for factor in value)
        for month, factor in zip(self.months, value or [None] * 12, strict=True):
            month.set_value(None if factor == 1 and not even else factor)


def _in_unit(title: str) -> Callable[[Draft], str]:
    return lambda draft: with_unit(title, draft["unit"])


def _no_location(draft: Draft) -> bool:
    return not draft["life"].get("location")


class InspectionPanel(StudyPanel[InspectionStudy, InspectionResult]):
    kind = KIND
    title = "Inspection"
    purpose = "How often must a wearing part be measured?"
    order = 2
    form_width = 410

    @classmethod
    def new_study(cls, snapshot: Snapshot) -> InspectionStudy:
        fits = adopted_fits(snapshot)
        for name in wear_models(snapshot):
            with suppress(InputError):
                return new_inspection(snapshot, fits[name])
        others = (adopted for name, adopted in fits.items() if name not in wear_models(snapshot))
        return new_inspection(snapshot, next(others, None))

    def build_form(self, form: Form[InspectionStudy]) -> None:
        form.add("unit", tr("Unit"), unit_field(), tr("What the part's use is counted in."))
        form.add(
            "life", "", self.life_field(), tr("The use at which a part's wear reaches the control limit.")
        )
        form.add(
            "wear_to_control",
            tr("Wear to control limit, mm"),
            number_field(),
            tr("From new to the limit at which an inspection has the part changed."),
        )
        form.add(
            "margin",
            tr("Margin beyond it, mm"),
            number_field(),
            tr("The further wear from the control limit to the allowable limit."),
        )
        self._add_schedules(form)
        self._add_costs(form)
        self._add_calendar(form)
        self._add_method(form)

    def store(self, study: InspectionStudy, step: str = "") -> None:
        """A wear model that has just been chosen brings its own limits."""
        snapshot, name = self.workspace.snapshot, study.life.fit_of
        if name and name != self.study.life.fit_of and name in wear_models(snapshot):
            try:
                measured = inspection_values(snapshot, name)
                samples = {key: size for key, size in study.samples.items() if key not in measured}
                study = study.but(**measured, samples=samples)
            except InputError as error:
                self.form.show_model(self.study)
                self.workspace.tell(str(error), "error")
                return
        super().store(study, step)

    def _add_schedules(self, form: Form[InspectionStudy]) -> None:
        form.add_heading(tr("Risk and schedules"))
        form.add(
            "rule",
            tr("Margin used up at"),
            ChoiceField({rule: tr(name) for rule, name in RULE_NAMES.items()}),
            tr(
                "Fastest: every part wears like the quickest, which is the cautious choice.\n"
                "Mean: every part wears like the average, which overlooks the quick ones.\n"
                "Own: each part goes on wearing as it has so far."
            ),
        )
        form.add(
            "fastest_percentile",
            tr("Fastest parts, %"),
            number_field(),
            tr(
                "This life model has no shortest life, so the fastest wear is that of this share of the parts."
            ),
            when=_no_location,
        )
        form.add(
            "max_risk",
            tr("Accepted risk, %"),
            percent_field(),
            tr("The share of parts that may pass the allowable limit before an inspection finds them."),
        )
        tip = tr("The risk and the number of inspections are given for each.")
        form.add("intervals", _in_unit(tr("Intervals to try")), numbers_field(), tip)
        tip = tr("The interval in use, against which the others are compared.")
        form.add(
            "current_interval", _in_unit(tr("Today's interval")), number_field(tr("The first interval")), tip
        )

    def _add_costs(self, form: Form[InspectionStudy]) -> None:
        fields = {
            "inspection_cost": (tr("An inspection"), tr("The cost of measuring one part once.")),
            "part_cost": (tr("A new part"), tr("Its price, with the labour of fitting it.")),
            "overrun_cost": (
                tr("An overrun"),
                tr(
                    "The further cost when a part passes the allowable limit: damage, recovery and lost service."
                ),
            ),
        }
        form.add_fold(tr("Costs"), in_use=lambda draft: any(draft[key] is not None for key in fields))
        for key, (title, tip) in fields.items():
            form.add(key, title, number_field(), tip)

    def _add_calendar(self, form: Form[InspectionStudy]) -> None:
        form.add_fold(tr("Spares and seasons"))
        tip = tr("A part's mean use in a calendar day.")
        form.add("use_per_day", _in_unit(tr("Use per day")), number_field(tr("Needed for both")), tip)
        form.add(
            "parts_in_service",
            tr("Parts in service"),
            number_field(tr("Optional")),
            tr("In the whole fleet. Parts that are changed as a set count as one."),
        )
        form.add(
            "stock_confidence",
            tr("Stock confidence, %"),
            percent_field(),
            tr("How sure it is that a year's stock is enough."),
            when=lambda draft: draft["parts_in_service"] is not None,
        )
        form.add_widget(label(tr("Wear factor by month: 2 is twice as fast as the life model.")))
        self.wear_factors = form.add("wear_factors", "", WearFactorsField(), tr("A blank month is 1."))

    def _add_method(self, form: Form[InspectionStudy]) -> None:
        form.add_fold(tr("Uneven schedule and simulation"))
        form.add(
            "schedule",
            _in_unit(tr("Inspect at ages")),
            numbers_field(),
            tr("Optional: the ages of a part at which it is inspected, in order. The last gap then repeats."),
        )
        tip = tr("More lives make the simulated risk steadier. The exact risk does not change.")
        form.add("iterations", tr("Lives drawn"), number_field(), tip)
        tip = tr("Only to repeat a published simulation that rounded its lives.")
        form.add("resolution", _in_unit(tr("Round lives to")), number_field(tr("No rounding")), tip)
        form.add(
            "horizon",
            _in_unit(tr("Longest life drawn")),
            number_field(tr("None")),
            tr("Longer lives are left out of the simulation. The exact figures do not change."),
        )
        form.add("seed", tr("Seed"), number_field(), tr("The same seed draws the same lives."))
        form.end_fold()
        advice = label(
            tr("Were the lives recorded at inspections? Fit them as such, or they come out too long.")
        )
        self.fit_button = button(tr("Open Life fit"), self._open_fit)
        self.fit_button.setToolTip(tooltip(tr('There, fill in "Found at inspections every".')))
        form.add_widget(row(advice, self.fit_button, grow=advice))

    def _open_fit(self) -> None:
        self.workspace.go_to(Place("fits", component=self.study.life.fit_of))


PANEL = InspectionPanel
