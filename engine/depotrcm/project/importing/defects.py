"""Importing a list of defects. It adds defects and decisions, and a defect that it leaves out stays as it is."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Column, Table
from depotrcm.base.figures import counted, exact, some
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import VEHICLES, StoredVehicle, Vehicle, package_named, vehicles
from depotrcm.project.importing.importer import OWN_FILE, Importer
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.operations.defects import (
    DECISIONS,
    DEFECTS,
    Decision,
    Defect,
    DefectReport,
    RaisedDefect,
    StoredDecision,
    decisions_by_defect,
    defect_standings,
    raised_defect,
)
from depotrcm.project.programme import in_force
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.defects import DEFECT_LIST, DefectLine, DefectOptions, read_defects
from depotrcm.records.facts import Stamp
from depotrcm.tables import NAMED, Book, find_layout, key_of

_NO_WORDS = "A defect, with no description"
_OF_DEFECTS_ONLY = {"decision", "until", "until_km", "until_visit", "restriction"}
_EXPORTED = {"Until visit", "Standing", "Code", "Source"}
_SEVERITY = ("closed", "defer", "", "stop")


class _Taking:
    """The edit, as it grows row by row."""

    def __init__(self, snapshot: Snapshot, source: str) -> None:
        self.snapshot, self.source, self.edit = snapshot, source, Edit(f"Import {source}")
        self.added, self.decided, self.overruled = 0, 0, list[str]()
        self._stamp = Stamp.now()
        self._standings = {
            each.defect.id: each for each in defect_standings(snapshot, today(), closed_too=True)
        }
        self._known: dict[tuple[str, ...], list[Defect]] = defaultdict(list)
        for standing in self._standings.values():
            defect = standing.defect
            self._known[_subject(defect.vehicle, defect.item, defect.position, defect.text)].append(defect)

    def defects_of(self, line: DefectLine) -> list[Defect]:
        """Return the defects that a row tells of, raising one if it is new. A row with no date finds only open ones."""
        text = line.text or _NO_WORDS
        alike = self._known[_subject(line.vehicle, line.item, line.position, text)]
        same = [defect for defect in alike if defect.found == line.found]
        if line.found is None:
            same = [defect for defect in alike if line.is_closed or not self._is_closed(defect)]
        if same:
            return same
        report = DefectReport(
            vehicle=line.vehicle,
            found=line.found or today(),
            text=text,
            item=line.item,
            position=line.position,
        )
        key, raised = (
            self._stamp.fact_id(self.added),
            RaisedDefect(report=report, source=self.source, stamp=self._stamp),
        )
        self.edit.put(DEFECTS, key, raised)
        self.added += 1
        alike.append(raised_defect(key, raised))
        return alike[-1:]

    def _is_closed(self, defect: Defect) -> bool:
        return defect.id in self._standings and self._standings[defect.id].state == "closed"

    def decide(self, defect: Defect, line: DefectLine) -> None:
        """An old copy of the list undoes nothing, and a list never lets a vehicle run that was stopped by hand."""
        earlier = [
            each
            for each in decisions_by_defect(self.snapshot).get(defect.id, ())
            if each.decision.verdict != "repair"
        ]
        decision, latest = self._decision(defect, line), earlier[-1] if earlier else None
        if latest and latest.source == "" and decision.verdict == "assess again":
            return
        if latest is None and decision.verdict == "assess again":
            return
        if self._is_closed(defect) and (decision.verdict == "put right" or not (latest and latest.source)):
            return
        imported = [each.decision for each in earlier if each.source]
        if any(
            _same_terms(decision, other) for other in (*imported[-1:], *([latest.decision] if latest else []))
        ):
            return
        if latest and latest.decision.verdict == "stop":
            if decision.verdict == "assess again":
                return
            if latest.source == "" and decision.verdict == "defer":
                self.overruled.append(f"{defect.vehicle} ({defect.title})")
                return
        stamp = Stamp.now()
        stored = StoredDecision(defects=(defect.id,), decision=decision, stamp=stamp, source=self.source)
        self.edit.put(DECISIONS, stamp.id, stored)
        self.decided += 1

    def _decision(self, defect: Defect, line: DefectLine) -> Decision:
        """The list does not say when a decision was made, so it holds from the day of the finding."""
        if line.is_closed:
            on = max(line.closed_on or today(), defect.found)
            return Decision(verdict="put right", on=on, by=line.by, reason=f"Closed in {self.source}")
        if line.decision != "defer":
            return Decision(verdict="stop" if line.decision else "assess again", on=defect.found, by=line.by)
        package = package_named(in_force(self.snapshot), line.until_visit) if line.until_visit else None
        return Decision(
            verdict="defer",
            on=defect.found,
            by=line.by,
            until=line.until,
            until_km=line.until_km,
            until_package=package.name if package else line.until_visit,
            restriction=line.restriction,
        )


def _subject(*names: str) -> tuple[str, ...]:
    return tuple(map(key_of, names))


def _same_terms(one: Decision, other: Decision) -> bool:
    terms = ("verdict", "until", "until_km", "until_package", "restriction")
    return all(getattr(one, name) == getattr(other, name) for name in terms)


def _strictness(line: DefectLine) -> tuple[int, int, float]:
    until = line.until.toordinal() if line.until else 10**7
    return _SEVERITY.index("closed" if line.is_closed else line.decision), -until, -(line.until_km or 1e9)


def plan_defects(
    snapshot: Snapshot, book: Book, options: DefectOptions, progress: Progress, placing: Placing | None = None
) -> PlannedImport:
    if placing == "replace":
        raise InputError("An import only adds defects. Close those that no longer stand in the Fleet tab.")
    layout, fleet = find_layout(DEFECT_LIST, book, options, progress), vehicles(snapshot)
    rows, lines = read_defects(layout, [vehicle.name for vehicle in fleet.values()], today(), progress)
    taking, strictest = _Taking(snapshot, book.name), dict[Defect, DefectLine]()
    for line in lines:
        progress.check()
        for defect in taking.defects_of(line):
            # Where the list has one defect twice, the safer row holds.
            strictest[defect] = max(line, strictest.get(defect, line), key=_strictness)
    for defect, line in strictest.items():
        taking.decide(defect, line)
    warnings = list(rows.warnings)
    strangers = _keep_vehicles(snapshot, lines, taking.edit, options.add_vehicles or not fleet)
    if strangers:
        warnings.append(
            f"The fleet has no vehicle {some(strangers)}. Their defects are kept, and named in the due list."
        )
    if taking.overruled:
        warnings.append(
            f"A stop that was typed in stands, although the list defers it: {some(taking.overruled)}."
        )
    named = len({key_of(line.vehicle) for line in lines})
    return PlannedImport(
        taking.edit,
        f"{counted(len(lines), 'defect')} for {counted(named, 'vehicle')}.",
        _result(lines),
        rows.aside,
        warnings,
        f"{counted(taking.added, 'new defect')}, and {exact(taking.decided)} with a new decision.",
        reading=layout.sentence(),
        offers={"Add these vehicles to the fleet": {"add_vehicles": True}} if strangers else {},
    )


def _keep_vehicles(snapshot: Snapshot, lines: Sequence[DefectLine], edit: Edit, add: bool) -> list[str]:
    """Store the vehicles that have defects, so that they outlast a fault book. Return those that the fleet lacks."""
    fleet, strangers = vehicles(snapshot), []
    for key, name in {key_of(line.vehicle): line.vehicle for line in lines}.items():
        if key not in fleet and not add:
            strangers.append(name)
        elif key not in fleet or key not in snapshot[VEHICLES]:
            edit.put(VEHICLES, key, StoredVehicle(vehicle=Vehicle(name=name)))
    return strangers


def _result(lines: Sequence[DefectLine]) -> Table:
    titles = ("Vehicle", "Found", "Item", "Position", "Defect", "Read as", "Until")
    rows = [
        (
            *line[:5],
            "Closed" if line.is_closed else line.decision.capitalize() or "To assess",
            line.until,
            line.until_km,
        )
        for line in lines
    ]
    return Table("Defects", [*map(Column, titles), Column("Until km", places=0)], rows)


def _likeness(_: Snapshot, book: Book) -> float:
    """A fault book has defects too. It does not decide on them, and it says more than what was found."""
    with suppress(InputError):
        for sheet in find_layout(DEFECT_LIST, book, DefectOptions()).main:
            if sheet.shape and {column.header for column in sheet.table.columns} >= _EXPORTED:
                return OWN_FILE
            if sheet.shape and len(sheet.roles.keys() & _OF_DEFECTS_ONLY) >= 2:
                return 0.98
            is_outright = sheet.shape and all(
                sheet.roles[role].roles.get(role, 0) >= NAMED for role in ("date", "defect")
            )
            if is_outright and (not sheet.unused or sheet.roles.keys() & {*_OF_DEFECTS_ONLY, "closed"}):
                return 0.97
    return 0.0


DEFECTS_IMPORTER = Importer(DEFECT_LIST, _likeness, plan_defects)
