"""A depot whose exam A replaces the brushes, with a fault book that the test writes."""

from depotrcm.base.progress import Progress
from depotrcm.life import FitOptions
from depotrcm.project.history.faults import FaultPeriod, components, enter_fault, fault_log, put_fault_period
from depotrcm.project.history.fleet import Vehicle
from depotrcm.project.importing import importers
from depotrcm.project.models.fits import Selection, adopt_sample, sample_of
from depotrcm.project.models.fits.record_cautions import record_cautions
from depotrcm.project.programme import put_items
from depotrcm.project.storage import Snapshot
from depotrcm.tables import Book, pasted_book
from support.fleet_record import Depot
from support.worksheets import answered, item_with, judged

HEADER = "Date,Vehicle,Component,Position,Event,Odometer km"


def fault_book(rows, fleet, fitted, name="faults.xlsx"):
    """`fleet` has rows of a vehicle, its first day, its odometer and the day on which that was read."""
    texts = {
        "Faults": [HEADER, *rows],
        "Fleet": ["Vehicle,In service,Odometer km,Read on", *fleet],
        "Components": ["Component,Per vehicle", *(f"{part},{number}" for part, number in fitted.items())],
    }
    sheets = []
    for title, lines in texts.items():
        (sheet,) = pasted_book("\n".join(lines)).sheets
        sheets.append(type(sheet).of_columns(title, sheet.numbers, sheet.columns, ()))
    return Book(name, tuple(sheets), separator=",")


def renewed_item(name="Brushes", quantity=1, km=120_000, component="Brushes", **task):
    discard = judged(
        id=f"renew {name}", type="discard", description=f"Replace the {name}", assigned={"km": km}, **task
    )
    mode = answered("ny-nnnny", tasks=[discard], name="Worn", id=f"{name} worn")
    return item_with(mode, name=name, id=name, number=20, quantity=quantity, component=component)


class BrushDepot(Depot):
    def __init__(self, quantity=1, vehicles=("7001", "7002"), **item):
        self.snapshot = Snapshot({})
        self.quantity = quantity
        self.apply(put_items([renewed_item(quantity=quantity, **item)], ""))
        self.set(*(Vehicle(name=name) for name in vehicles))

    def book(self, rows, until="2026-11-30", km=1_120_000, **fitted):
        """Both vehicles entered service in 2007, and read `km` on the day `until`."""
        fleet = [f"{name},2007-01-01,{km},{until}" for name in ("7001", "7002")]
        book = fault_book(rows, fleet, {"Brushes": self.quantity, **fitted})
        importer = importers()["faults"]
        planned = importer.plan(
            self.snapshot, book, importer.options_for(self.snapshot, book), Progress(), None
        )
        self.apply(planned.edit)
        return planned

    def fault(self, day, component="Brushes", vehicle="7001", correcting="", **more):
        values = {
            "vehicle": vehicle,
            "date": day,
            "component": component,
            "happened": "Failed",
            "remedy": "replaced",
        }
        edit = enter_fault(self.snapshot, values | more, correcting)
        self.apply(edit)
        return next(key for name, key in edit.changes if name == "fault_entries" and key != correcting)

    def complete(self, since, until=None):
        self.apply(put_fault_period(FaultPeriod(since=since, until=until)))

    def lives(self, component="Brushes", vehicle="7001"):
        """Return the lives on a vehicle as (age, failed), slot by slot and oldest first."""
        group = fault_log(self.snapshot).groups[component]
        own = (group.origins["asset"] == vehicle).to_numpy()
        return list(
            zip(group.lives.lower[own].round(3).tolist(), (~group.lives.suspended[own]).tolist(), strict=True)
        )

    def component(self, name="Brushes"):
        return components(self.snapshot)[name]

    def adopt(self, name="Brushes"):
        sample = sample_of(self.snapshot, Selection(component=name))
        self.apply(adopt_sample(sample, sample.fitted(FitOptions(), Progress()).fit))

    def cautions(self, name="Brushes"):
        return [caution.kind for caution in record_cautions(self.snapshot, name)]
