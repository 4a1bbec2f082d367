"""The inputs of a wheelset study, from those changed most often down to the coefficients."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial, reduce
from operator import getitem

from PySide6.QtWidgets import QPushButton

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Section
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import has_wheels, measured_wheelsets
from depotrcm.studies.wheelset import (
    COSTS,
    DAMAGE_MODELS,
    DAMAGE_TERMS,
    DIAMETERS,
    ETT_RULE,
    ETT_RULES,
    FLANGE,
    FLEET,
    KIND,
    LAYOUT,
    MILEAGE_CURVE,
    OTHER_DEFECTS,
    TURNING,
    WEAR_MODELS,
    WEAR_TERMS,
    Limits,
    Setting,
    WheelsetResult,
    WheelsetStudy,
    standing_note,
)
from depotrcm_app.background import Job
from depotrcm_app.schedule.panel import StudyPanel
from depotrcm_app.schedule.panels.wheelset.fields import (
    CoefficientGrid,
    DefaultedField,
    StrategyGrid,
)
from depotrcm_app.schedule.panels.wheelset.sample_page import SamplePage
from depotrcm_app.schedule.panels.wheelset.tips import TIPS
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.widgets.fields import CheckField, ChoiceField, number_field, numbers_field
from depotrcm_app.widgets.form import Draft, Form
from depotrcm_app.widgets.grid import Entry, GridColumn, GridField
from depotrcm_app.widgets.layout import STRETCH, button, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Workspace

WheelsetForm = Form[WheelsetStudy]


def _at(draft: Draft, keys: Sequence[str]) -> Draft:
    return reduce(getitem, keys, draft)


def _searching(draft: Draft) -> bool:
    return bool(draft["search"]["enabled"])


class WheelsetPanel(StudyPanel[WheelsetStudy, WheelsetResult]):
    kind = KIND
    title = "Wheelset turning"
    purpose = "Which turning strategy costs least?"
    order = 4

    def __init__(self, workspace: Workspace, key: str) -> None:
        self._defaults = WheelsetStudy().model_dump()
        self.restore_buttons: dict[str, QPushButton] = {}
        super().__init__(workspace, key)
        self.samples = SamplePage(workspace.background)
        self.sections.addTab(self.samples, tr("Sample lives"))
        self.samples.content.hide()

    @classmethod
    def new_study(cls, snapshot: Snapshot) -> WheelsetStudy:
        with suppress(InputError):
            return measured_wheelsets(snapshot, WheelsetStudy())
        return WheelsetStudy()

    def build_form(self, form: WheelsetForm) -> None:
        form.add("intervals", tr("Turn every, 1000 miles"), numbers_field(), tr(TIPS["intervals"]))
        self.fill_button = button(tr("Fill from the measurements"), self._fill)
        self.fill_button.setToolTip(tooltip(tr(TIPS["origins"])))
        form.add_widget(row(self.fill_button, STRETCH))
        self._add_strategies(form)
        self._add_search(form)
        self._add_group(tr("Wheel and flange"), *DIAMETERS, *FLANGE)
        self._add_group(tr("Prices (defaults in GBP)"), *COSTS)
        self._add_group(tr("Fleet"), *FLEET, LAYOUT)
        self._add_mileage_curve(form)
        self._add_group(tr("Turning loss"), ETT_RULE, *TURNING)
        self._add_coefficients(form)
        form.add_fold(tr("Simulation"))
        form.add("units", tr("Units to simulate"), number_field(), tr(TIPS["units"]))
        form.add("seed", tr("Seed"), number_field(), tr(TIPS["seed"]))
        form.end_fold()
        self.notice = Notice()
        form.add_widget(self.notice)
        for path, title in (
            ("intervals", tr("Turning intervals")),
            ("strategies", tr("Strategies")),
            *((each.key, tr(each.title)) for each in (MILEAGE_CURVE, ETT_RULE)),
            ("wear", tr("Wear")),
            ("damage", tr("Damage")),
        ):
            if editor := form.field(path).focusProxy():
                editor.setAccessibleName(title)

    def refresh(self, snapshot: Snapshot) -> None:
        titles = {each.title: each.title for each in self.study.strategies}
        self.compare_with.set_choices({None: tr("Same KIR, no ETT"), **titles})
        self.fill_button.setEnabled(has_wheels(snapshot))
        self.notice.say(standing_note(self.study), "note")
        super().refresh(snapshot)

    def _fill(self) -> None:
        snapshot, study = self.workspace.snapshot, self.study
        job = Job(
            tr("Reading the measurements"),
            lambda _: measured_wheelsets(snapshot, study),
            lambda found: self.store(found, tr("Fill the study from the measurements")),
        )
        self.workspace.background.start(self, "fill", job)

    def sections_of(self, result: WheelsetResult) -> Sequence[Section]:
        return result.comparisons()

    def show_result(self, result: WheelsetResult, sections: Sequence[Section]) -> None:
        super().show_result(result, sections)
        self.samples.show_result(result)
        self.samples.content.show()

    def clear_result(self) -> None:
        super().clear_result()
        self.samples.content.hide()

    def _add_strategies(self, form: WheelsetForm) -> None:
        restore = self._restore_button(tr("Strategies"), "strategies", "compare_with")
        form.add_widget(row(label(tr("Strategies"), bold=True, wrap=False), STRETCH, restore))
        self.strategies = form.add("strategies", "", StrategyGrid(self._new_strategy))
        self.compare_with = form.add(
            "compare_with", tr("Savings over"), ChoiceField({}), tr(TIPS["compare_with"])
        )

    def _new_strategy(self, entries: list[Entry]) -> Entry:
        taken = {Limits(entry.get("ett_limit"), entry.get("kir_limit")) for entry in entries}
        limit = float(
            round(self.study.scrap_diameter + (self.study.new_diameter - self.study.scrap_diameter) / 5)
        )
        while Limits(limit, None) in taken:
            limit += 1
        return {"name": "", "ett_limit": limit, "kir_limit": None}

    def _add_search(self, form: WheelsetForm) -> None:
        form.add(
            "search.enabled",
            "",
            CheckField(tr("Find the cheapest ETT limit and interval")),
            tr(TIPS["search"]),
        )
        for key, title in (("ett_limits", tr("ETT limits, mm")), ("kir_limits", tr("KIR limits, mm"))):
            tip = tr("Separate with ;. No limit at all is always tried too.")
            field = form.add(f"search.{key}", title, numbers_field(), tip, _searching)
            field.editor.setPlaceholderText(tr("Automatic"))
        form.add(
            "search.units", tr("Units to search with"), number_field(), tr(TIPS["search.units"]), _searching
        )

    def _add_mileage_curve(self, form: WheelsetForm) -> None:
        curve = MILEAGE_CURVE
        self._add_heading(tr(curve.title), curve.key)
        form.add_widget(
            label(
                tr(
                    "How soon other causes end a cycle. "
                    "Of the default, only the two middle points are published."
                )
            )
        )
        columns = [
            GridColumn("distance", tr("Within, 1000 miles"), tip=tr("The distance since the last turn.")),
            GridColumn(
                "share", tr("Share, 0 to 1"), tip=tr("The share of wheels that need turning by then.")
            ),
        ]
        form.add(curve.key, "", GridField(columns, self._new_point))

    def _new_point(self, entries: list[Entry]) -> Entry:
        distances = [entry["distance"] for entry in entries if isinstance(entry.get("distance"), int | float)]
        return (
            {"distance": max(distances) + 20, "share": 1.0} if distances else {"distance": 0.0, "share": 0.0}
        )

    def _add_coefficients(self, form: WheelsetForm) -> None:
        self._add_heading(tr("Wear in a cycle, mm"), "wear")
        form.add_widget(
            label(tr("M is the cycle's distance in 1000 miles. Delete restores a cell's default."))
        )
        form.add("wear", "", CoefficientGrid(WEAR_MODELS, WEAR_TERMS, self._defaults["wear"]))
        self._add_heading(tr("Damage: log-odds, and the cut"), "damage", OTHER_DEFECTS.key)
        form.add(
            "damage",
            "",
            CoefficientGrid(DAMAGE_MODELS, DAMAGE_TERMS, self._defaults["damage"]),
        )
        self._add_setting(OTHER_DEFECTS)

    def _add_group(self, heading: str, *group: Setting) -> None:
        self._add_heading(heading, *(setting.key for setting in group))
        for setting in group:
            self._add_setting(setting)

    def _add_heading(self, heading: str, *keys: str) -> None:
        self.form.add_fold(heading, self._restore_button(heading, *keys))

    def _restore_button(self, heading: str, *keys: str) -> QPushButton:
        restore = self.restore_buttons[heading] = button(tr("Restore defaults"), partial(self._restore, keys))
        restore.setAccessibleName(tr("Restore defaults: {}").format(heading))
        return restore

    def _add_setting(self, setting: Setting) -> None:
        tip = tr(TIPS[setting.key])
        tip += " " + tr("The default is assumed. {}").format(tr(setting.assumed)) if setting.assumed else ""
        if setting is ETT_RULE:
            rules = ChoiceField({rule: tr(text) for rule, text in ETT_RULES.items()})
            self.form.add_widget(label(tr(setting.title)))
            self.form.add(setting.key, "", rules, tip)
        elif setting is LAYOUT:
            self.form.add(
                setting.key, self._caption(setting), DefaultedField(setting.default, str.strip), tip
            )
        else:
            hint = tr("The whole unit") if setting.default is None else ""
            self.form.add(
                setting.key, self._caption(setting), DefaultedField(setting.default, hint=hint), tip
            )

    def _caption(self, setting: Setting) -> Callable[[Draft], str]:
        def caption(draft: Draft) -> str:
            value, origin = _at(draft, setting.key.split(".")), draft["origins"].get(setting.key)
            filled = origin and isinstance(value, int | float) and float(origin["value"]) == value
            if filled and origin["measured"]:
                return tr("{} (measured)").format(tr(setting.title))
            assumed = filled or (value == setting.default and (setting.assumed or draft["measured_from"]))
            return tr("{} (assumed)").format(tr(setting.title)) if assumed else tr(setting.title)

        return caption

    def _restore(self, keys: Sequence[str]) -> None:
        draft = deepcopy(self.form.draft)
        for *parents, last in (key.split(".") for key in keys):
            _at(draft, parents)[last] = deepcopy(_at(self._defaults, parents)[last])
        self.form.change(**draft)
