"""Entering a fault by hand, and correcting one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from depotrcm.base.clock import today
from depotrcm.base.figures import day, exact
from depotrcm.project.history.faults import (
    component_names,
    enter_fault,
    fault_positions,
    news_of_joining,
    pair_keys,
    period_text,
    waiting_faults,
)
from depotrcm.project.history.fleet import logbooks, typed_faults, vehicles
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.tables import key_of
from depotrcm_app.background import Job
from depotrcm_app.recording.dialog import Change
from depotrcm_app.recording.form_dialog import FormDialog
from depotrcm_app.text import tr
from depotrcm_app.widgets.fields import (
    ChoiceField,
    Field,
    SuggestingField,
    TextField,
    date_field,
    number_field,
)
from depotrcm_app.workspace import Workspace

_ALIKE = 0.7


@dataclass(frozen=True)
class _Choices:
    """What the project knows, to be offered. The mappings go by the key of a name."""

    vehicles: Sequence[str]
    last_readings: Mapping[str, str]
    items: Sequence[str]
    positions: Mapping[str, Sequence[str]]


def _choices(snapshot: Snapshot) -> _Choices:
    books = [book for book in logbooks(snapshot).values() if book.vehicle.standing(today()) != "withdrawn"]
    readings = {book.vehicle.key: last for book in books if (last := book.last_reading)}
    linked = (
        item.component or item.name for item in worksheet(snapshot).walk() if item.functions or item.tasks
    )
    items = list({key_of(name): name for name in (*linked, *component_names(snapshot))}.values())
    return _Choices(
        [book.name for book in books],
        {
            key: tr("Last read: {} on {}").format(exact(round(km)), day(on))
            for key, (on, km) in readings.items()
        },
        sorted(items, key=str.casefold),
        {key_of(name): fault_positions(snapshot, name) for name in component_names(snapshot)},
    )


class FaultDialog(FormDialog):
    """`correcting` is the id of the fault whose place the new one takes."""

    needed = ("vehicle", "date", "happened", "remedy")
    least_width = 560

    def __init__(
        self, parent: QWidget, workspace: Workspace, vehicle: str = "", correcting: str = ""
    ) -> None:
        title = tr("Correct a fault") if correcting else tr("Enter a fault")
        super().__init__(parent, workspace, title, tr("Record"))
        self._correcting, self._asked = correcting, ""
        self._choices = _Choices((), {}, (), {})
        self.vehicle, self.item, self.position = SuggestingField(), SuggestingField(), SuggestingField()
        self.odometer = number_field(tr("If it is known"))
        remedies = {
            None: "",
            "replaced": tr("Yes: the part was replaced"),
            "repaired": tr("Yes: it was repaired in place"),
            "not put right": tr("No, not yet"),
        }
        rows: dict[str, tuple[str, Field]] = {
            "vehicle": (tr("Vehicle"), self.vehicle),
            "date": (tr("Date"), date_field()),
            "happened": (tr("What happened"), TextField()),
            "remedy": (tr("Was it put right?"), ChoiceField(remedies)),
            "component": (tr("Item"), self.item),
            "position": (tr("Position"), self.position),
            "odometer": (tr("Odometer, km"), self.odometer),
            "mode": (tr("Failure mode"), TextField(tr("If it is known"))),
            "delay_minutes": (tr("Delay, minutes"), number_field(tr("If it is known"))),
            "downtime_hours": (tr("Downtime, hours"), number_field(tr("If it is known"))),
        }
        self.build(rows)
        known = (
            typed_faults(workspace.snapshot)[correcting]
            if correcting
            else {"vehicle": vehicle, "date": today()}
        )
        for key, value in dict(known).items():
            self.fields[key].set_value(value)
        self.fields["happened" if vehicle or correcting else "vehicle"].setFocus()
        for field in (self.vehicle, self.item):
            field.edited.connect(self._offer_what_follows)
        snapshot = workspace.snapshot
        job = Job(tr("Reading the record"), lambda _: _choices(snapshot), self._offer)
        # Painting goes first: beside a busy thread it would take several times as long.
        QTimer.singleShot(0, self, lambda: workspace.background.start(self, "choices", job))

    def _offer(self, choices: _Choices) -> None:
        self._choices = choices
        self.vehicle.suggest(choices.vehicles)
        self.item.suggest(choices.items)
        self._offer_what_follows()

    def _offer_what_follows(self) -> None:
        self.position.suggest(self._choices.positions.get(key_of(self.item.value()), ()))
        last = self._choices.last_readings.get(key_of(self.vehicle.value()))
        self.odometer.editor.setPlaceholderText(last or tr("If it is known"))

    def change(self) -> Change | None:
        values, correcting = self.values(), self._correcting
        if values is None:
            return None
        if (question := self._question(values)) and question != self._asked:
            self._asked = question
            self.notice.say(tr("{} Change it, or press Record again to go on.").format(question))
            return None

        def record(snapshot: Snapshot) -> tuple[Edit, str]:
            earlier = pair_keys(snapshot)
            edit = enter_fault(snapshot, values, correcting, add_vehicle=bool(question))
            after = snapshot.after(edit.changes)
            said = [tr("The fault is recorded."), *news_of_joining(earlier, after)]
            if waiting_faults(after):
                said.append(period_text(after))
            return edit, " ".join(filter(None, said))

        return record

    def _question(self, values: Mapping[str, Any]) -> str:
        """A slip in a name would keep the fault out of its part's lives, so a new name is asked about once."""
        vehicle, item, asked = values["vehicle"], values["component"], []
        fleet = vehicles(self.workspace.snapshot)
        if fleet and key_of(vehicle) not in fleet:
            asked.append(tr("Vehicle {} is not in the fleet, and will be added to it.").format(vehicle))
        known = {key_of(name): name for name in self._choices.items}
        if item and key_of(item) not in known and (near := get_close_matches(key_of(item), known, 1, _ALIKE)):
            asked.append(tr("{} would be a new item. Did you mean {}?").format(item, known[near[0]]))
        elif not item and known and values["remedy"] != "repaired":
            asked.append(tr("With no item, this failure is in no part's lives, which then look too long."))
        return " ".join(asked)
