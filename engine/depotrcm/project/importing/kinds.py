"""Telling which kind of record a book holds."""

from collections.abc import Collection

from depotrcm.project.importing.confirming import confirmed_options
from depotrcm.project.importing.defects import DEFECTS_IMPORTER
from depotrcm.project.importing.faults import FAULTS_IMPORTER
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.measurements import MEASUREMENTS_IMPORTER
from depotrcm.project.importing.work import ODOMETERS_IMPORTER, WORK_IMPORTER
from depotrcm.project.importing.worksheets import SCHEDULES_IMPORTER
from depotrcm.project.storage import Snapshot
from depotrcm.tables import Book


def importers() -> dict[str, Importer]:
    """Return the importer of each kind of record, by the kind's name."""
    listed = (
        FAULTS_IMPORTER,
        MEASUREMENTS_IMPORTER,
        ODOMETERS_IMPORTER,
        WORK_IMPORTER,
        DEFECTS_IMPORTER,
        SCHEDULES_IMPORTER,
    )
    return {importer.kind.name: importer for importer in listed}


def importer_for(snapshot: Snapshot, book: Book, kinds: Collection[str] = ()) -> Importer:
    """Return the importer whose kind the book is most like, among `kinds` if any are given. A tie is a fault book.

    Headers that the user has confirmed keep their kind.
    """
    offered = [importer for name, importer in importers().items() if name in kinds or not kinds]
    if len(offered) == 1:
        return offered[0]
    for importer in offered:
        if confirmed_options(snapshot, importer.kind, book) is not None:
            return importer
    likeliest = max(offered, key=lambda one: (one.likeness(snapshot, book), one.kind.name == "faults"))
    if likeliest is DEFECTS_IMPORTER:
        # Its rows tell of failures too, but no fault book decides on them.
        return likeliest
    return next((one for one in offered if one is not likeliest and one.certain(book)), likeliest)
