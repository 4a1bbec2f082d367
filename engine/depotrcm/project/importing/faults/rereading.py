"""The user's changes to books that are already imported: corrected rows, merged names, other options."""

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.faults import BOOKS, books, read_books, summarised
from depotrcm.project.importing.faults.books import FaultImport, share_options
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.faults import ImportOptions
from depotrcm.tables import Correction


def change_options(
    snapshot: Snapshot, key: str, options: ImportOptions, label: str, progress: Progress
) -> Edit:
    held = books(snapshot)
    if key not in held:
        raise InputError("That book is no longer in the project.")
    edit, stored = Edit(label), held[key].but(options=options)
    if options.edition > held[key].options.edition:
        # A fleet's books are read together, and so afresh together.
        held = {
            name: book.but(options=book.options.but(edition=options.edition)) for name, book in held.items()
        }
    share_options(edit, held, stored)
    return summarised(snapshot, edit.put(BOOKS, key, stored), progress)


def plan_change(snapshot: Snapshot, key: str, options: ImportOptions, progress: Progress) -> FaultImport:
    """Return what reading one of the project's books with other options would give."""
    edit = change_options(snapshot, key, options, f"Change how {snapshot[BOOKS][key].name} is read", progress)
    return FaultImport.of(edit, read_books(snapshot.after(edit.changes), progress)[0])


def correct_row(snapshot: Snapshot, key: str, correction: Correction, progress: Progress) -> Edit:
    options = snapshot[BOOKS][key].options.corrected(correction)
    return change_options(snapshot, key, options, f"Correct row {correction.row}", progress)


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
        edit.put(
            BOOKS,
            key,
            stored.but(
                options=stored.options.but(merges={kind: names for kind, names in merges.items() if names})
            ),
        )
    return summarised(snapshot, edit, progress)


def remove_book(snapshot: Snapshot, key: str, progress: Progress) -> Edit:
    return summarised(snapshot, Edit(f"Remove {snapshot[BOOKS][key].name}").delete(BOOKS, key), progress)
