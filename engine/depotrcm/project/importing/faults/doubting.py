"""A book that an earlier release stored keeps its lives. Where today's checks doubt them, that is said."""

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import cells_of
from depotrcm.project.history.faults import CELLS, books
from depotrcm.project.storage import Snapshot
from depotrcm.records.faults import EDITION, FAULTS, FaultLog, read_layouts
from depotrcm.tables import Question, find_layout


def doubt_of(snapshot: Snapshot, key: str, progress: Progress) -> str:
    """Return why today's checks would read a stored book otherwise, or nothing."""
    held = books(snapshot)
    stored = held[key]
    if stored.options.checked:
        return ""
    fleet = [book for book in held.values() if book.fleet == stored.fleet]

    def read(**changes: object) -> FaultLog:
        layouts = [
            find_layout(FAULTS, cells_of(snapshot, CELLS, book.cells), book.options.but(**changes), progress)
            for book in fleet
        ]
        return read_layouts(layouts, len(held) > 1, progress)

    said = f"{stored.name} is read as an earlier release read it, and today's checks doubt that."
    try:
        now, then = read(edition=EDITION), read()
    except InputError as error:
        return f"{said} {error.plain if isinstance(error, Question) else error}"
    same = [{name: group.fingerprint for name, group in log.groups.items()} for log in (now, then)]
    return "" if same[0] == same[1] else f"{said} It would now be r{now.read_as.sentence[1:]}"


def doubted_books(snapshot: Snapshot, progress: Progress) -> dict[str, str]:
    """Return the doubts by the key of the book, which is the last of its fleet."""
    last = {book.fleet: key for key, book in books(snapshot).items()}
    return {key: doubt for key in last.values() if (doubt := doubt_of(snapshot, key, progress))}
