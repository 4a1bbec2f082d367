"""The grid in which work done and odometers are typed, pasted, or confirmed from a list."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from depotrcm.base.clock import today
from depotrcm.base.figures import counted, day, exact
from depotrcm.base.inputs import Problem
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Naming, Recorded, logbooks
from depotrcm.project.operations.due import Done, Visit, due_list, record_typed, scope_named
from depotrcm.project.programme import in_force
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import Scope
from depotrcm.tables import key_of
from depotrcm_app.background import Job
from depotrcm_app.recording.dialog import Change, EditDialog, Suggestions, result_column, results
from depotrcm_app.recording.pasting import pasted_readings
from depotrcm_app.text import label, read_date, tr
from depotrcm_app.widgets.fields import finish_typing
from depotrcm_app.widgets.grid import Entry, GridColumn, GridField
from depotrcm_app.widgets.layout import button, column, fill, size_within_screen
from depotrcm_app.workspace import Workspace

_WIDTHS = {"vehicle": 80, "work": 190, "date": 100, "odometer": 110, "result": 130, "by": 110, "note": 150}


def _entry(vehicle: str = "", work: str = "", on: date | None = None) -> Entry:
    blank: Entry = {"odometer": None, "result": "", "by": "", "note": "", "tasks": [], "last": ""}
    return {"vehicle": vehicle, "work": work, "date": min(on or date.max, today()), **blank}


def _with_readings(entries: list[Entry], cells: list[list[str]]) -> list[Entry] | None:
    """Put each pasted reading in its own vehicle's row. One with no date takes that row's."""
    if not (readings := pasted_readings(cells)):
        return None
    free = {key_of(entry["vehicle"]): entry for entry in entries}
    for vehicle, odometer, read_on in readings:
        if (entry := free.pop(key_of(vehicle), None)) is None:
            entries.append(entry := _entry(vehicle))
        entry.update(odometer=odometer, date=read_on or entry["date"])
    return [entry for entry in entries if entry["vehicle"]]


class RecordDialog(EditDialog):
    """Starts from `visits`, or from the entry that it is `correcting`. For `odometers` it has no columns of work."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        visits: Sequence[Visit] = (),
        correcting: Recorded | None = None,
        odometers: bool = False,
    ) -> None:
        title = (
            tr("Correct an entry")
            if correcting
            else tr("Enter odometers")
            if odometers
            else tr("Record work")
        )
        super().__init__(parent, workspace, title, tr("Record"))
        self._correcting, self._odometers = correcting, odometers
        self.tasks_dialog: TasksDialog | None = None
        self._last: dict[str, str] = {}
        self._columns = [
            GridColumn("vehicle", tr("Vehicle"), str.strip),
            GridColumn("work", tr("Package or task"), str.strip),
            GridColumn("date", tr("Date"), read_date),
            GridColumn(
                "odometer",
                tr("Odometer, km"),
                tip=tr("If it is left empty, it is estimated from the readings."),
            ),
            result_column(results()),
            GridColumn("by", tr("Done by"), str.strip),
            GridColumn("note", tr("Note"), str.strip),
            GridColumn("last", tr("Last read"), ask=lambda _: None),
        ]
        self.tasks_button = button(tr("Results by task…"), self._ask_for_tasks)
        self.grid = GridField(self._columns, lambda _: _entry(), self.tasks_button)
        self.grid.edited.connect(self._show_last)
        if odometers:
            self.grid.take_pasted = _with_readings
        self._works = Suggestions(self, [])
        self.grid.view.setItemDelegateForColumn(1, self._works)
        self.grid.view.setItemDelegateForColumn(4, Suggestions(self, list(results().values())))
        self.grid.view.setTabKeyNavigation(True)
        self.grid.view.horizontalHeader().setStretchLastSection(True)
        self.grid.view.model().modelReset.connect(self._widen, Qt.ConnectionType.QueuedConnection)
        for key in ("work", "result", "by", "note") if odometers else ():
            self.grid.show_column(key, False)
        self.tasks_button.setVisible(not odometers)
        self.grid.set_value(
            [_corrected(correcting)] if correcting else [_entry(*visit) for visit in visits] or [_entry()]
        )
        self.grid.view.setCurrentIndex(self.grid.view.model().index(0, 3 if visits or correcting else 0))
        advice = (
            tr("Type or paste the readings. A vehicle with none is passed over.")
            if odometers
            else tr("Give the day on which the work was really done. Rows can be pasted from Excel.")
        )
        self.lay_out(label(advice), self.grid, grow=self.grid)
        size_within_screen(self, 620 if odometers else 1100, 560 if len(visits) > 8 else 360)
        self.grid.setFocus()
        snapshot = workspace.snapshot
        workspace.background.start(
            self, "hints", Job(tr("Reading the record"), lambda _: _hints(snapshot), self._hint)
        )

    def _widen(self) -> None:
        for place, spec in enumerate(self._columns[:-1]):
            self.grid.view.setColumnWidth(
                place, max(self.grid.view.columnWidth(place), _WIDTHS.get(spec.key, 0))
            )
        # The last column stretches, but never below the width that it was given.
        self.grid.view.setColumnWidth(len(self._columns) - 1, _WIDTHS["note"])

    def _hint(self, hints: tuple[dict[str, str], list[str]]) -> None:
        self._last, self._works.choices = hints
        self._show_last()

    def _show_last(self) -> None:
        """Keep each row's last reading that of its own vehicle, whatever is typed or pasted over the name."""
        model = self.grid.view.model()
        for row in range(model.rowCount()):
            cell = model.index(row, len(self._columns) - 1)
            if (last := self._last.get(key_of(model.index(row, 0).data()), "")) != cell.data():
                with QSignalBlocker(self.grid):
                    model.setData(cell, last)

    def change(self) -> Change | None:
        entries, correcting = self.grid.value(), self._correcting
        needed = ("odometer",) if self._odometers else ("vehicle", "work", "odometer")
        rows = {
            row: {key: entry[key] for key in Done.model_fields}
            for row, entry in enumerate(entries)
            if any(entry[key] not in (None, "") for key in needed)
        }
        if not rows:
            self.notice.say(tr("There is nothing to record yet."))
            return None

        def record(snapshot: Snapshot) -> tuple[Edit, str]:
            found = record_typed(snapshot, rows, correcting)
            said = tr("Recorded {}.").format(
                counted(len(found.added) + len(found.corrected), tr("entry"), tr("entries"))
            )
            if found.known:
                said += tr(" {} in the record already.").format(exact(len(found.known)))
            if found.replaced:
                said += tr(" A reading of the same day is struck out.")
            if found.disputing:
                said += tr(
                    " The defect that was recorded for that day stands. To take it back, correct its entry."
                )
            return found.edit, said

        return record

    def mark(self, problems: list[Problem]) -> None:
        self.grid.mark(problems)

    def _ask_for_tasks(self) -> None:
        finish_typing()
        row, entries, snapshot = (
            max(self.grid.view.currentIndex().row(), 0),
            self.grid.value(),
            self.workspace.snapshot,
        )
        if not entries or not entries[row]["work"] or not isinstance(entries[row]["date"], date):
            self.notice.say(tr("Choose a row that has its package and its date first."))
            return
        entry, old = entries[row], self._correcting.work.scope if self._correcting else None

        def find(_: Progress) -> tuple[Scope, tuple[str, ...]]:
            if old and old.name == entry["work"]:
                return old, ()
            return scope_named(
                Naming(snapshot), due_list(snapshot).one_offs, entry["vehicle"], entry["work"], entry["date"]
            )

        def keep() -> None:
            if self.tasks_dialog:
                entry["tasks"] = self.tasks_dialog.results()
                self.grid.set_value(entries)

        def show(found: tuple[Scope, tuple[str, ...]]) -> None:
            self.tasks_dialog = TasksDialog(self, *found, entry["tasks"])
            self.tasks_dialog.accepted.connect(keep)
            self.tasks_dialog.open()

        job = Job(tr("Listing the tasks"), find, show, lambda text: self.notice.say(text, "error"))
        self.workspace.background.start(self, "tasks", job)


def _hints(snapshot: Snapshot) -> tuple[dict[str, str], list[str]]:
    """Return each vehicle's last reading in words, and the names of the work that is usually typed."""
    edition = in_force(snapshot)
    last = {key: book.last_reading for key, book in logbooks(snapshot).items()}
    texts = {key: f"{exact(round(read[1]))} km, {day(read[0])}" for key, read in last.items() if read}
    return texts, [
        *edition.packages,
        *[line.title for line in edition.tasks.values() if not line.package][:200],
    ]


def _corrected(entry: Recorded) -> Entry:
    work = entry.work
    tasks = [
        {"task": f.task, "position": f.position, "result": f.outcome, "reading": f.value, "note": f.note}
        for f in work.findings
    ]
    said = {
        "odometer": work.odometer,
        "result": work.outcome,
        "by": work.by,
        "note": work.note,
        "tasks": tasks,
    }
    return _entry(work.vehicle, work.scope.name if work.scope else "", work.date) | said


class TasksDialog(QDialog):
    """A row for each task of a visit. Add repeats the chosen task, for a further position."""

    def __init__(self, parent: QWidget, scope: Scope, positions: Sequence[str], given: list[Entry]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Results of {}").format(scope.name))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        titles, choices = (
            dict(zip(scope.tasks, scope.titles, strict=True)),
            results() | {"not done": tr("Not done")},
        )
        columns = [
            GridColumn("task", tr("Task"), write=lambda task: titles.get(task, ""), ask=lambda _: None),
            GridColumn("position", tr("Position"), str.strip),
            result_column(choices),
            GridColumn("reading", tr("Reading")),
            GridColumn("note", tr("Note"), str.strip),
        ]

        def blank(task: str, position: str = "") -> Entry:
            return {"task": task, "position": position, "result": "", "reading": None, "note": ""}

        def another(entries: list[Entry]) -> Entry:
            return blank(entries[self.grid.view.currentIndex().row()]["task"] if entries else scope.tasks[0])

        self.grid: GridField = GridField(columns, another)
        self.grid.add_button.setText(tr("Add a position"))
        self.grid.add_button.setEnabled(bool(titles))
        self.grid.remove_button.hide()
        self.grid.view.setItemDelegateForColumn(2, Suggestions(self, list(choices.values())))
        own = {task: [entry for entry in given if entry["task"] == task] for task in titles}
        self.grid.set_value(
            [e for task in titles for e in own[task] or [blank(task, p) for p in positions or [""]]]
        )
        self.grid.view.setColumnWidth(2, _WIDTHS["result"])
        self.grid.view.horizontalHeader().setStretchLastSection(True)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        advice = label(
            tr("A task with no result of its own takes the visit's. One that is not done stays due.")
        )
        fill(self, column(advice, self.grid, buttons, grow=self.grid), 10)
        size_within_screen(self, 860, 460)

    def results(self) -> list[dict[str, Any]]:
        finish_typing()
        return self.grid.value()


def record_visits(parent: QWidget, workspace: Workspace, visits: Sequence[Visit]) -> RecordDialog:
    """Open the dialog that records `visits` as done. It stores its own change."""
    dialog = RecordDialog(parent, workspace, visits)
    dialog.open()
    return dialog
