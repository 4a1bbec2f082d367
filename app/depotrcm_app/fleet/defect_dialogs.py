"""Reporting a defect, deciding on it, recording its repair, and closing old findings."""

from collections.abc import Sequence

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from depotrcm.base.clock import today
from depotrcm.base.figures import counted, day, exact
from depotrcm.base.inputs import parse
from depotrcm.project.history.fleet import Logbook
from depotrcm.project.operations.defects import (
    AT_THE_VISIT,
    CLEAN_SINCE,
    Decision,
    Defect,
    DefectStanding,
    OldFindings,
    decide,
    record_repair,
    report_defect,
)
from depotrcm.project.programme import Edition
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.reports.due import old_findings_table
from depotrcm_app.recording.dialog import Change, EditDialog, Suggestions
from depotrcm_app.recording.form_dialog import FormDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import (
    CheckField,
    ChoiceField,
    SuggestingField,
    TextField,
    date_field,
    number_field,
)
from depotrcm_app.widgets.grid import GridColumn, GridField
from depotrcm_app.widgets.layout import size_within_screen
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace

_DEFERRAL = ("until", "run_km", "until_package", "restriction")
_MOST_QUOTED = 3


def _quoted(defects: Sequence[Defect]) -> str:
    lines = [f"{defect.vehicle}, {day(defect.found)}: {defect.title}" for defect in defects[:_MOST_QUOTED]]
    if more := len(defects[_MOST_QUOTED:]):
        lines.append(tr("and {} more").format(exact(more)))
    return "\n".join(lines)


def _items(edition: Edition) -> list[str]:
    return sorted({line.component or line.item for line in edition.tasks.values()} - {""}, key=str.casefold)


class ReportDialog(FormDialog):
    needed = ("vehicle", "found", "text")

    def __init__(
        self, parent: QWidget, workspace: Workspace, vehicles: Sequence[str], vehicle: str, edition: Edition
    ) -> None:
        super().__init__(parent, workspace, tr("Report a defect"), tr("Report"))
        names, item = SuggestingField(), SuggestingField()
        names.suggest(vehicles)
        item.suggest(_items(edition))
        tasks = {line.id: line.title for line in edition.tasks.values() if line.kind == "On condition"}
        self.build(
            {
                "vehicle": (tr("Vehicle"), names),
                "found": (tr("Found on"), date_field()),
                "text": (tr("What was found"), TextField()),
                "item": (tr("Item"), item),
                "position": (tr("Position"), TextField(tr("If it has one"))),
                "odometer": (tr("Odometer, km"), number_field(tr("If it is known"))),
                "task": (
                    tr("Task that puts it right"),
                    ChoiceField({"": tr("None: it needs a repair"), **tasks}),
                ),
                "stop": ("", CheckField(tr("The vehicle may not run"))),
            }
        )
        self.show_field("task", bool(tasks))
        self.fields["vehicle"].set_value(vehicle)
        self.fields["found"].set_value(today())
        self.fields["text" if vehicle else "vehicle"].setFocus()

    def change(self) -> Change | None:
        if (values := self.values()) is None:
            return None
        stop = Decision(verdict="stop", on=today()) if values.pop("stop") else None
        said = (
            tr("Vehicle {} is stopped.") if stop else tr("Vehicle {} has a defect to assess. Choose Decide.")
        )
        return lambda snapshot: (report_defect(snapshot, values, stop), said.format(values["vehicle"]))


class DecideDialog(FormDialog):
    """`book` is the vehicle's, where the defects are all of one."""

    needed = ("verdict",)

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        standings: Sequence[DefectStanding],
        edition: Edition,
        book: Logbook | None,
    ) -> None:
        super().__init__(parent, workspace, tr("Decide on a defect"), tr("Record the decision"))
        self._defects = [standing.defect for standing in standings]
        self._dial = book.dial_on(today()) if book else None
        packages = {name: name for name, package in edition.packages.items() if not package.daily}
        verdicts = {
            None: "",
            "defer": tr("Defer it: the vehicle may run, up to a limit"),
            "stop": tr("Stop the vehicle until it is repaired"),
            "no fault": tr("Close it: there is no fault"),
            "put right": tr("Close it: it was put right at the visit"),
            "assess again": tr("Assess it again"),
        }
        if all(standing.state == "to assess" for standing in standings):
            del verdicts["assess again"]
        if any(standing.state == "closed" for standing in standings):
            verdicts = {"assess again": tr("Open it again")}
        counted_from = tr("From about {} km today").format(exact(round(self._dial or 0)))
        self.build(
            {
                "verdict": (tr("Decision"), ChoiceField(verdicts)),
                "until": (tr("It may run until"), date_field(tr("The last day"))),
                "run_km": (tr("or for a further, km"), number_field(counted_from)),
                "until_package": (tr("or until its next"), ChoiceField({"": "", **packages})),
                "restriction": (tr("Restriction"), TextField(tr("Such as a speed limit"))),
                "reason": (tr("Reason"), TextField()),
                "by": (tr("Decided by"), TextField(tr("If it is left empty, whoever records it"))),
            },
            _quoted(self._defects),
        )
        self.fields["by"].set_value(str(QSettings().value("decided by", "")))
        self.fields["verdict"].edited.connect(self._show_what_applies)
        self._show_what_applies()

    def _show_what_applies(self) -> None:
        defers = self.fields["verdict"].value() == "defer"
        for key in _DEFERRAL:
            self.show_field(key, defers and (key != "run_km" or self._dial is not None))

    def change(self) -> Change | None:
        if (values := self.values()) is None:
            return None
        terms = {key: values.pop(key) for key in _DEFERRAL}
        if values["verdict"] == "defer":
            run = terms.pop("run_km")
            if run is not None and not (isinstance(run, float) and run > 0):
                self.refuse("run_km", tr("Type the distance that it may still run, as a number above 0."))
                return None
            if not (run or terms["until"] or terms["until_package"]):
                self.refuse("until", tr("A deferral needs a limit: a day, a distance or a visit."))
                return None
            values |= terms | {
                "until_km": round(self._dial + run) if run and self._dial is not None else None
            }
        elif values["verdict"] in ("no fault", "put right") and not values["reason"]:
            self.refuse("reason", tr("Give the reason for closing it. It is kept with the defect."))
            return None
        QSettings().setValue("decided by", values["by"])
        ids = [defect.id for defect in self._defects]
        said = tr("The decision is recorded.")
        return lambda snapshot: (decide(snapshot, ids, parse(Decision, values | {"on": today()})), said)


class RepairDialog(FormDialog):
    needed = ("date", "work")

    def __init__(self, parent: QWidget, workspace: Workspace, defect: Defect, edition: Edition) -> None:
        super().__init__(parent, workspace, tr("Record the repair"), tr("Record"))
        self._defect = defect
        self._causes = {tr("It had failed"): "failed", tr("It was found worn"): "worn"}
        columns = [
            GridColumn("item", tr("Part changed"), str.strip),
            GridColumn("position", tr("Position"), str.strip),
            GridColumn("because", tr("Why"), str.strip),
        ]
        parts = GridField(
            columns, lambda _: {"item": defect.item, "position": defect.position, "because": ""}
        )
        parts.view.setItemDelegateForColumn(0, Suggestions(self, _items(edition)))
        parts.view.setItemDelegateForColumn(2, Suggestions(self, list(self._causes)))
        parts.view.horizontalHeader().setMinimumSectionSize(140)
        parts.add_button.setText(tr("Add a part"))
        self.build(
            {
                "work": (tr("What was done"), TextField()),
                "date": (tr("Date"), date_field()),
                "hours": (tr("Hours"), number_field(tr("If they are known"))),
                "odometer": (tr("Odometer, km"), number_field(tr("If it is known"))),
                "by": (tr("Done by"), TextField()),
                "parts": (tr("Parts changed"), parts),
            },
            _quoted([defect]),
        )
        self.fields["date"].set_value(today())

    def change(self) -> Change | None:
        if (values := self.values()) is None:
            return None
        if any(part["because"] not in self._causes or not part["item"] for part in values["parts"]):
            self.refuse(
                "parts", tr("Name each part, and choose under “Why” whether it had failed or was worn.")
            )
            return None
        values["parts"] = [part | {"because": self._causes[part["because"]]} for part in values["parts"]]
        key, said = self._defect.id, tr("The repair is recorded, and the defect is closed.")
        return lambda snapshot: (record_repair(snapshot, key, values), said)


class OldFindingsDialog(EditDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, old: OldFindings) -> None:
        super().__init__(parent, workspace, tr("Old findings"), tr("Close those that are ticked"))
        self._old = old
        self.followed = CheckField(
            tr("Close the {} that a clean check followed").format(exact(len(old.followed)))
        )
        self.others = CheckField(
            tr("Close the other {}: each was put right at the visit that found it").format(
                exact(len(old.others))
            )
        )
        self.followed.setEnabled(bool(old.followed))
        self.others.setEnabled(bool(old.others))
        table = TableView(old_findings_table(old))
        table.horizontalHeader().setStretchLastSection(True)
        advice = tr(
            "These defects came with past work, and no repair is recorded for them. "
            "If one of them may still be there, decide on it by itself first, under Defects."
        )
        self.lay_out(label(advice), table, self.followed, self.others, grow=table)
        size_within_screen(self, 900, 520)

    def change(self) -> Change | None:
        answers = {
            CLEAN_SINCE: self._old.followed if self.followed.value() else (),
            AT_THE_VISIT: self._old.others if self.others.value() else (),
        }
        if not any(answers.values()):
            self.notice.say(tr("Tick the findings that are to be closed."), "error")
            return None

        def close(snapshot: Snapshot) -> tuple[Edit, str]:
            edit = Edit("Close old findings")
            for reason, defects in answers.items():
                if defects:
                    decision = Decision(verdict="put right", on=today(), reason=reason)
                    edit.include(decide(snapshot, [defect.id for defect in defects], decision))
            return edit, tr("{} closed.").format(counted(sum(map(len, answers.values())), "old finding"))

        return close
