"""A small depot with a programme and a record, on a clock that the test sets."""

from datetime import date
from unittest import mock

from depotrcm.base import clock
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions import lines_of, put_revision, review
from depotrcm.project.history.fleet import Vehicle, put_vehicles
from depotrcm.project.importing import importers
from depotrcm.project.operations.defects import Decision, decide, defect_standings, report_defect
from depotrcm.project.operations.due import due_list, record_typed
from depotrcm.project.programme import Revision, put_items, put_ladder, revisions
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm import Ladder
from depotrcm.tables import pasted_book
from support.worksheets import answered, item_with, judged

TODAY = date(2026, 12, 18)


def on_day(day):
    """Return a context in which it is `day`."""
    return mock.patch.object(clock, "date", mock.Mock(today=lambda: day))


def programme(**intervals):
    """Return the edit that gives a bogie a check for each name. An interval is km, or the task's own values."""
    tasks = [
        judged(
            id=name,
            description=f"Check the {name}",
            **(own if isinstance(own, dict) else {"assigned": {"km": own}}),
        )
        for name, own in intervals.items()
    ]
    mode = answered(
        "y--nynnn", tasks=tasks, name="Fails", effect="It stops", design="acceptable-damage", id="mode"
    )
    return put_items([item_with(mode, name="Bogie", id="bogie", number=10, quantity=2)], "Set the tasks")


def contents_of(depot):
    """Return the edit that puts a depot into an empty project."""
    edit = Edit("Start")
    edit.changes = {
        (name, key): one for name, held in depot.snapshot.contents.items() for key, one in held.items()
    }
    return edit


class Depot:
    """Vehicles 7001 and 7002, unless others are given."""

    def __init__(self, vehicles=("7001", "7002"), **intervals):
        self.snapshot = Snapshot({})
        self.apply(programme(**intervals or {"brakes": 5000}))
        self.set(*(Vehicle(name=name) for name in vehicles))

    def apply(self, edit):
        self.snapshot = self.snapshot.after(edit.changes)

    def set(self, *vehicles):
        self.apply(put_vehicles(self.snapshot, vehicles))

    def ladder(self, *rungs):
        self.apply(put_ladder(Ladder(rungs=rungs)))

    def issue(self, day):
        revision = Revision(
            number=len(revisions(self.snapshot)) + 1,
            author="A",
            reason="R",
            issued_on=date.fromisoformat(day),
        )
        self.apply(put_revision(revision, lines_of(review(self.snapshot)), b""))

    def did(self, work, day, odometer=None, vehicle="7001", **more):
        row = {"vehicle": vehicle, "work": work, "date": day, "odometer": odometer, **more}
        self.apply(record_typed(self.snapshot, {0: row}).edit)

    def read(self, day, odometer, vehicle="7001"):
        self.did("", day, odometer, vehicle)

    def report(self, text, day, vehicle="7001", **more):
        """Report a defect, and return its id."""
        before = {each.defect.id for each in self.defects(closed_too=True)}
        self.apply(report_defect(self.snapshot, {"vehicle": vehicle, "found": day, "text": text, **more}))
        (key,) = {each.defect.id for each in self.defects(closed_too=True)} - before
        return key

    def decide(self, key, verdict, on=TODAY, **terms):
        self.apply(decide(self.snapshot, [key], Decision(verdict=verdict, on=on, **terms)))

    def defects(self, closed_too=False):
        return defect_standings(self.snapshot, clock.today(), closed_too)

    def state(self, vehicle="7001", on=TODAY):
        return next(each.state for each in self.due(on).vehicles if each.vehicle == vehicle)

    def take(self, book, kind="work", placing=None, confirm=False, **options):
        book, importer = pasted_book(book) if isinstance(book, str) else book, importers()[kind]
        planned = importer.plan(
            self.snapshot, book, importer.kind.options(**options), Progress(), placing, confirm
        )
        self.apply(planned.edit)
        return planned

    def due(self, on=TODAY):
        return due_list(self.snapshot, on)

    def job(self, package="A", vehicle="7001", on=TODAY):
        return next(job for job in self.due(on).jobs if (job.vehicle, job.package) == (vehicle, package))
