"""The project's fault books: their cells as imported, how they are read, and a summary of the lives they give."""

from collections.abc import Mapping

from pydantic import field_validator

from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.project.history.books import RowChange, StoredCells, cells_of
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.records.faults import FAULTS, FaultLog, Group, ImportOptions, combined, read_layouts
from depotrcm.tables import Layout, find_layout


class StoredBook(Frozen):
    """`cells` is a key among the stored cells. Books with one `fleet` are read as one log.

    `report` and `changes` say what the latest import of this book did, and `renamed` gives the earlier name of each
    component that it renamed. `shape` is the reading that was confirmed, and `twice` warns of rows that
    another book has too.
    """

    name: str
    cells: str
    options: ImportOptions
    order: int = 0
    fleet: int = 0
    headers: tuple[str, ...] = ()
    report: str = ""
    changes: tuple[RowChange, ...] = ()
    renamed: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)
    shape: str | None = None
    twice: str = ""

    @field_validator("options", mode="before")
    @classmethod
    def _of_its_edition(cls, options: object) -> object:
        """Options that were stored with no edition are of the first."""
        return {"edition": 1} | options if isinstance(options, dict) else options


class Component(Frozen):
    """Enough of a component's lives to list it, and to tell what is out of date, without reading the book.

    `modes` has the fingerprint of the lives of each of the commonest failure modes. `details` is a digest
    of each life with its vehicle, position, mode, first day and kept columns.
    """

    name: str
    unit: Unit | None
    failures: int
    suspensions: int
    fingerprint: str
    repairs: int = 0
    modes: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)
    details: str = ""


BOOKS = Collection("books", StoredBook)
CELLS = Collection("book_cells", StoredCells)
COMPONENTS = Collection("components", Component)
_MOST_MODES = 30
# Building an edit reads the books, and the window then asks for the same log. This spares the second reading.
_latest: dict[tuple[object, ...], tuple[FaultLog, list[Layout[ImportOptions]]]] = {}


def components(snapshot: Snapshot) -> Mapping[str, Component]:
    return snapshot[COMPONENTS]


def books(snapshot: Snapshot) -> dict[str, StoredBook]:
    """Return the books by key, in the order in which they were first imported."""
    return dict(sorted(snapshot[BOOKS].items(), key=lambda entry: entry[1].order))


@derived(BOOKS)
def fault_log(snapshot: Snapshot) -> FaultLog | None:
    """Return the events and lives. The first call after opening a project is slow: make it in the background."""
    return read_books(snapshot, Progress())[0] if snapshot[BOOKS] else None


def read_books(snapshot: Snapshot, progress: Progress) -> tuple[FaultLog, list[Layout[ImportOptions]]]:
    """Return the log of a project that has books, and the layout of each book."""
    stored = list(books(snapshot).values())
    key = tuple((book.cells, book.fleet, book.options.model_dump_json()) for book in stored)
    if (found := _latest.get(key)) is None:
        layouts = [
            find_layout(FAULTS, cells_of(snapshot, CELLS, book.cells), book.options, progress)
            for book in stored
        ]
        logs = {}
        for fleet in dict.fromkeys(book.fleet for book in stored):
            own = [layout for book, layout in zip(stored, layouts, strict=True) if book.fleet == fleet]
            logs[own[0].book.name] = read_layouts(own, len(stored) > 1, progress)
        found = combined(logs), layouts
        _latest.clear()
        _latest[key] = found
    return found


def summarised(snapshot: Snapshot, edit: Edit, progress: Progress) -> Edit:
    """Complete an edit of the books: renew the components, and drop the cells that no book uses."""
    after = snapshot.after(edit.changes)
    log = read_books(after, progress)[0] if after[BOOKS] else None
    for key in after[CELLS].keys() - {book.cells for book in after[BOOKS].values()}:
        edit.delete(CELLS, key)
    for name in snapshot[COMPONENTS].keys() - (log.groups.keys() if log else set()):
        edit.delete(COMPONENTS, name)
    if log:
        for name, group in log.groups.items():
            progress.check()
            edit.put(COMPONENTS, name, _summary(group, log))
    return edit


def _summary(group: Group, log: FaultLog) -> Component:
    return Component(
        name=group.name,
        unit=log.unit,
        details=log.details_of(group),
        failures=group.lives.failures,
        suspensions=group.lives.suspensions,
        fingerprint=group.fingerprint,
        repairs=len(group.recurrences.age) if group.recurrences else 0,
        modes={mode: group.of_mode(mode).fingerprint for mode in list(group.modes)[:_MOST_MODES]},
    )
