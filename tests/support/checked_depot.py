"""A depot whose checks have a record of results, with a fault book of the same time."""

from datetime import date, timedelta

from depotrcm.base.progress import Progress
from depotrcm.project.assurance.review import POINTS, Request, advise
from depotrcm.project.history.fleet import record_work, tasks_scope
from depotrcm.project.importing.faults import import_book
from depotrcm.project.operations.checks import AcceptedRates, put_accepted_rates, tasks_by_id
from depotrcm.project.programme import ITEMS, in_force, put_items
from depotrcm.project.storage import Edit
from depotrcm.records.faults import ImportOptions
from depotrcm.records.work import Work
from depotrcm.tables import pasted_book
from support.fleet_record import TODAY, Depot

FLEET = tuple(str(number) for number in range(7001, 7011))
CHECKS = 40
# Every vehicle runs 100 km a day, and has had a check each 50 days up to today.
START = TODAY - timedelta(50 * CHECKS)


def day(number):
    return START + timedelta(number)


def request(km=6250, by="Proposer", **new):
    points = {point: {"significant": point == "consequence", "note": f"On {point}"} for point in POINTS}
    return Request(new={"km": km, **new}, reason="It finds little", by=by, **points)


def checks(result=lambda number: "defect found" if number % 10 == 5 else "nothing found"):
    """Yield each vehicle, day, odometer and result. By default 4 of a vehicle's 40 gaps end in a finding."""
    for vehicle in FLEET:
        for number in range(CHECKS + 1):
            yield vehicle, day(50 * number), 5000 * number, result(number)


def fault_book(failures=(), until=TODAY):
    """Return a book and its options. A failure is a vehicle, a day's number and a mode of the bogie."""
    rows = [f"{day(n)};{vehicle};Bogie;Failure;{mode};{100 * n}" for vehicle, n, mode in failures]
    rows += [f"{day(10)};{vehicle};Bogie;Planned replacement;;1000" for vehicle in FLEET]
    book = pasted_book("\n".join(["Date;Vehicle;Component;Event;Failure mode;Odometer km", *rows]))
    return book, ImportOptions(records_from=START, records_until=until)


class CheckedDepot(Depot):
    """Ten vehicles with 400 gaps of 5,000 km, so 2 million km. The task is "brakes", of an SSI."""

    def __init__(self, failures=(), rate=5.5, record=None, **intervals):
        super().__init__(FLEET, **intervals or {"brakes": {"assigned": {"km": 5000}, "hours": 2}})
        self.record(checks() if record is None else record)
        if failures is not None:
            self.faults(failures)
        self.apply(put_accepted_rates(self.snapshot, AcceptedRates(safety_by_km=rate, other_by_km=rate)))

    def record(self, rows, tasks=None):
        edition = in_force(self.snapshot)
        scope = tasks_scope(edition, [edition.tasks[task] for task in tasks or edition.tasks])
        works = [Work(vehicle, on, km, scope, *rest) for vehicle, on, km, *rest in rows]
        self.apply(record_work(self.snapshot, works))

    def faults(self, failures, until: date = TODAY):
        self.apply(import_book(self.snapshot, *fault_book(failures, until), Progress()))

    def change_task(self, task="brakes", **changes):
        item = self.snapshot[ITEMS]["bogie"].with_tasks(
            lambda own: own.but(**changes) if own.id == task else own
        )
        self.apply(put_items([item], ""))

    def change_mode(self, **changes):
        item = self.snapshot[ITEMS]["bogie"]
        self.apply(put_items([item.with_mode(next(item.modes())[1].but(**changes))], ""))

    def advice(self, task="brakes"):
        return advise(self.snapshot, tasks_by_id(self.snapshot)[task])

    def step(self, step, *arguments):
        self.apply(step(self.snapshot, *arguments))

    def contents(self):
        edit = Edit("Start")
        edit.changes = {
            (name, key): one for name, held in self.snapshot.contents.items() for key, one in held.items()
        }
        return edit
