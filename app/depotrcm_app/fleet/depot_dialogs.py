"""The list of vehicles, and the workshop."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from depotrcm.base.clock import today
from depotrcm.base.inputs import Problem, parse
from depotrcm.project.history.fleet import (
    WEEKDAYS,
    FleetList,
    Vehicle,
    Workshop,
    put_fleet,
    put_workshop,
    rename_vehicle,
    workshop,
)
from depotrcm.project.importing.work import settle_waiting
from depotrcm.project.operations.due import follow_name, record_typed
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.tables import key_of
from depotrcm_app.recording.dialog import Change, EditDialog
from depotrcm_app.recording.pasting import pasted_readings
from depotrcm_app.text import Unread, label, read_date, shown, tr
from depotrcm_app.widgets.fields import ChoiceField, Field
from depotrcm_app.widgets.form import Form
from depotrcm_app.widgets.grid import Entry, GridColumn, GridField
from depotrcm_app.widgets.layout import scrolling, size_within_screen
from depotrcm_app.workspace import Workspace


def _read_replaced(text: str) -> tuple[date, ...] | bool | Unread | None:
    """Read the days on which an odometer was replaced. Yes will do where the day is not known."""
    answers = {"": None, "yes": True, "y": True, "no": False, "n": False}
    answers |= {tr("Yes").casefold(): True, tr("No").casefold(): False}
    if text.strip().casefold() in answers:
        return answers[text.strip().casefold()]
    parts = [read_date(part) for part in text.split(";")]
    days = tuple(day for day in parts if isinstance(day, date))
    return days if len(days) == len(parts) else Unread(text)


def _write_replaced(value: Any) -> str:
    if isinstance(value, tuple):
        return "; ".join(map(shown, value))
    return {None: "", True: tr("Yes"), False: tr("No")}.get(value, str(value))


def _entry(name: str = "") -> Entry:
    return dict.fromkeys(Vehicle.model_fields) | {"name": name, "odometer": None}


def _entry_of(vehicle: Vehicle) -> Entry:
    """One column holds the days of a replaced odometer, or else the Yes that is all that is known of it."""
    replaced = vehicle.odometer_replaced_on or vehicle.odometer_replaced
    return dict(vehicle) | {"was": vehicle.name, "odometer_replaced": replaced, "odometer_replaced_on": None}


def _as_vehicle(entry: Entry) -> Entry:
    values = {key: entry[key] for key in Vehicle.model_fields} | {"odometer_replaced_on": ()}
    if isinstance(days := entry["odometer_replaced"], tuple):
        values |= {"odometer_replaced": True, "odometer_replaced_on": days}
    return values


def _with_readings(entries: list[Entry], cells: list[list[str]]) -> list[Entry] | None:
    """Put each pasted odometer in its own vehicle's row, and add the vehicles that are new."""
    readings = pasted_readings(cells)
    if not readings or any(reading.day for reading in readings):
        return None
    listed = {key_of(entry["name"]): entry for entry in entries if entry["name"]}
    for reading in readings:
        listed.setdefault(key_of(reading.vehicle), _entry(reading.vehicle))["odometer"] = reading.odometer
    return list(listed.values())


class VehiclesDialog(EditDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, vehicles: Sequence[Vehicle]) -> None:
        super().__init__(parent, workspace, tr("Vehicles"), tr("OK"))
        self._agreed: dict[str, str] = {}
        columns = [
            GridColumn("name", tr("Vehicle"), str.strip),
            GridColumn("in_service", tr("In service from"), read_date),
            GridColumn("stored", tr("Stored from"), read_date),
            GridColumn("returned", tr("Back from store"), read_date),
            GridColumn("withdrawn", tr("Withdrawn on"), read_date),
            GridColumn("km_per_day", tr("Typed km a day"), tip=tr("Leave it empty to follow the odometer.")),
            GridColumn(
                "odometer_replaced", tr("Odometer replaced on"), _read_replaced, _write_replaced,
                tip=tr("The readings start again on that day. Put a semicolon between several days."),
            ),
            GridColumn("odometer", tr("Odometer today, km"), tip=tr("It is recorded as today's reading.")),
        ]  # fmt: skip
        self.grid = GridField(columns, lambda _: _entry())
        self.grid.take_pasted = _with_readings
        self.grid.set_value([_entry_of(vehicle) for vehicle in vehicles] or [_entry()])
        self.grid.view.horizontalHeader().setMinimumSectionSize(100)
        advice = tr(
            "Type or paste the vehicles, with their odometers if you like. Those of the fault book are here already. "
            "To rename one, type over its name. One that is removed leaves its entries in the record."
        )
        self.lay_out(label(advice), self.grid, grow=self.grid)
        size_within_screen(self, 1040, 560)

    def change(self) -> Change | None:
        entries = self.grid.value()
        names = [(entry.pop("was", ""), entry["name"]) for entry in entries]
        while entries and not any(entries[-1].values()):
            entries.pop()
        renamed = self._renamed(names)
        if renamed and renamed != self._agreed:
            self._ask_about(renamed)
            return None

        readings = {
            place: {"vehicle": entry["name"], "date": today(), "odometer": entry["odometer"]}
            for place, entry in enumerate(entries)
            if entry.get("odometer") is not None
        }

        def store(snapshot: Snapshot) -> tuple[Edit, str]:
            edit = put_fleet(
                snapshot, parse(FleetList, {"vehicle": [_as_vehicle(entry) for entry in entries]})
            )
            for old, new in renamed.items():
                edit.include(rename_vehicle(snapshot, old, new)).include(
                    follow_name(snapshot.after(edit.changes), old, new)
                )
            if readings:
                edit.include(record_typed(snapshot.after(edit.changes), readings).edit)
            # Rows that waited for one of these vehicles now count.
            return edit.include(settle_waiting(snapshot.after(edit.changes))), ""

        return store

    @staticmethod
    def _renamed(names: list[tuple[str, str]]) -> dict[str, str]:
        """A list that was pasted in another order renames nothing."""
        before, after = ({key_of(pair[side]) for pair in names} for side in (0, 1))
        return {
            old: new
            for old, new in names
            if old and new and key_of(old) not in after and key_of(new) not in before
        }

    def _ask_about(self, renamed: dict[str, str]) -> None:
        def agree() -> None:
            self._agreed = renamed
            self.accept_button.click()

        pairs = ", ".join(f"{old} → {new}" for old, new in list(renamed.items())[:6]) + " …" * (
            len(renamed) > 6
        )
        self.notice.say(
            tr(
                "{}: the record goes with the name. For a different vehicle, remove the row and add one."
            ).format(pairs)
        )
        self.notice.offer(tr("Rename"), agree)

    def mark(self, problems: list[Problem]) -> None:
        # The path of a vehicle's problem starts with the list's name, and that of a reading's with its row.
        self.grid.mark([Problem(each.path[-2:], each.place, each.cause) for each in problems])


class WeekdaysField(Field):
    def __init__(self) -> None:
        super().__init__()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        short = QLocale.FormatType.ShortFormat
        self.boxes = {
            day: QCheckBox(QLocale().dayName(number, short)) for number, day in enumerate(WEEKDAYS, 1)
        }
        for box in self.boxes.values():
            layout.addWidget(box)
            box.clicked.connect(self.edited)
        self.setFocusProxy(self.boxes["Mon"])

    def value(self) -> list[str]:
        return [day for day, box in self.boxes.items() if box.isChecked()]

    def set_value(self, value: Any) -> None:
        for day, box in self.boxes.items():
            box.setChecked(day in (value or ()))


class WorkshopDialog(EditDialog):
    """`regions` are those of each country whose holidays are known. `needed` are the resources that tasks name."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        regions: Mapping[str, Sequence[str]],
        needed: Sequence[str],
    ) -> None:
        super().__init__(parent, workspace, tr("Workshop"), tr("OK"))
        self._regions, self._needed, self.form = regions, needed, Form(Workshop)
        self.form.add("working_days", tr("Working days"), WeekdaysField())
        countries = {code: QLocale.territoryToString(QLocale.codeToTerritory(code)) for code in regions}
        named = dict(
            sorted(((code, f"{name} ({code})") for code, name in countries.items()), key=lambda pair: pair[1])
        )
        self.country = self.form.add("country", tr("Public holidays"), ChoiceField({"": tr("None"), **named}))
        self.region = self.form.add(
            "region",
            tr("Region"),
            ChoiceField({"": ""}),
            when=lambda draft: bool(regions.get(draft["country"])),
        )
        words = {
            "": tr("Not said"),
            "done": tr("They are done then too"),
            "nothing runs": tr("Nothing runs then"),
        }
        self.form.add("on_closed_days", tr("Daily checks on closed days"), ChoiceField(words))
        self.form.add_heading(tr("Resources"))
        resources = [
            GridColumn("name", tr("Road, machine or gang"), str.strip),
            GridColumn("hours_per_day", tr("Hours a day")),
            GridColumn("cost_per_hour", tr("Cost an hour")),
        ]
        self.form.add("resources", "", GridField(resources, self._next_resource))
        self.form.add_heading(tr("Closures"))
        closures = [
            GridColumn("first", tr("Closed from"), read_date),
            GridColumn("last", tr("Until, if longer"), read_date),
            GridColumn("reason", tr("Reason"), str.strip),
        ]
        self.form.add(
            "closures", "", GridField(closures, lambda _: {"first": today(), "last": None, "reason": ""})
        )
        present = workshop(workspace.snapshot)
        self._offer_regions(present.country)
        self.form.show_model(present)
        self.country.edited.connect(self._country_chosen)
        content = scrolling(self.form)
        self.lay_out(content, grow=content)
        size_within_screen(self, 640, 680)

    def _next_resource(self, entries: list[Entry]) -> Entry:
        listed = {str(entry["name"]).casefold() for entry in entries}
        name = next((name for name in self._needed if name.casefold() not in listed), "")
        return {"name": name, "hours_per_day": None, "cost_per_hour": 0.0}

    def _offer_regions(self, country: str) -> None:
        self.region.set_choices(
            {"": tr("The whole country"), **{code: code for code in self._regions.get(country, ())}}
        )

    def _country_chosen(self) -> None:
        self._offer_regions(self.country.value())
        self.form.change(region="")

    def change(self) -> Change | None:
        values = dict(self.form.draft)
        return None if self.form.problems else lambda _: (put_workshop(parse(Workshop, values)), "")
