"""The user's changes to books that are already imported: corrected rows, merged names, other options."""

from depotrcm.base.progress import Progress
from depotrcm.project.history.books import BOOKS, FAULT_SHELF, books
from depotrcm.project.importing.confirming import confirmation
from depotrcm.project.importing.faults.books import FaultImport, share_options
from depotrcm.project.importing.shelves import (
    layout_of,
    read_into_facts,
    refuse_another_reading,
    stored_book,
    with_correction,
    without_book,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.faults import ImportOptions
from depotrcm.tables import Correction


def plan_change(snapshot: Snapshot, key: str, options: ImportOptions, progress: Progress) -> FaultImport:
    """Return what reading one of the project's books again would change. Applying it confirms the reading."""
    stored = stored_book(snapshot, FAULT_SHELF, key).but(options=options, unconfirmed="", guessed=False)
    edit = Edit(f"Read {stored.name} again")
    # The books of a fleet are read together, but each one that was a guess has columns of its own to confirm.
    others = {
        name: book if book.guessed else book.but(unconfirmed="") for name, book in books(snapshot).items()
    }
    share_options(edit, others, stored)
    edit.put(BOOKS, key, stored)
    changes = read_into_facts(snapshot, FAULT_SHELF, edit, [stored.fleet], progress)
    edit.include(confirmation(snapshot, layout_of(snapshot.after(edit.changes), FAULT_SHELF, key, progress)))
    return FaultImport.of(snapshot, edit, changes.report, changes.rows())


def correct_row(snapshot: Snapshot, key: str, correction: Correction, progress: Progress) -> Edit:
    return with_correction(snapshot, FAULT_SHELF, key, correction, progress)


def merge_names(snapshot: Snapshot, role: str, name: str, into: str | None, progress: Progress) -> Edit:
    """Return the edit that reads `name` as `into` in every book, or with None, as itself again."""
    edit = Edit(f"Merge {name} into {into}" if into else f"Separate {name}")
    for key, stored in books(snapshot).items():
        merges = {str(kind): dict(names) for kind, names in stored.options.merges.items()}
        names = merges.setdefault(role, {})
        names.pop(name, None)
        if into:
            names.pop(into, None)
            names[name] = into
        options = stored.options.but(merges={kind: names for kind, names in merges.items() if names})
        edit.put(BOOKS, key, stored.but(options=options))
    fleets = {stored.fleet: key for key, stored in books(snapshot).items()}
    for key in fleets.values():
        refuse_another_reading(snapshot, FAULT_SHELF, key, progress)
    read_into_facts(snapshot, FAULT_SHELF, edit, fleets, progress)
    return edit


def remove_book(snapshot: Snapshot, key: str, progress: Progress) -> Edit:
    return without_book(snapshot, FAULT_SHELF, key, progress)
