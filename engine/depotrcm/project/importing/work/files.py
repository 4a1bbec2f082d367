"""A file that is imported again. With other answers it replaces what it gave before."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from depotrcm.base import figures
from depotrcm.base.figures import some
from depotrcm.project.history.fleet import (
    WAITING,
    WORK_FILES,
    Recorded,
    Recording,
    WorkFile,
    entries_from,
    entries_of_file,
    strike_out,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import Work, WorkOptions, same_work
from depotrcm.tables import Book, key_of


def digest_of(book: Book) -> str:
    digest = hashlib.sha256()
    for sheet in book.sheets:
        for cells in sheet.columns.values():
            digest.update(cells.kinds.tobytes() + cells.values.tobytes())
            digest.update("\n".join(cells.texts).encode(errors="replace"))
    return digest.hexdigest()[:24]


def remembered_options(snapshot: Snapshot, book: Book) -> WorkOptions:
    """Return the answers with which these very cells were read before."""
    earlier = snapshot[WORK_FILES].get(digest_of(book))
    return earlier.options.but(sheets=(), filters=()) if earlier else WorkOptions()


def _lasting(options: WorkOptions) -> WorkOptions:
    """Return the options that decide what the cells mean. The project itself remembers the others."""
    return options.but(add_vehicles=False, odometer_replaced={}, words={}, encoding=None)


class Reimport:
    """`replaced` are the entries that the file gave with its earlier answers, and does not give now."""

    def __init__(self, snapshot: Snapshot, book: Book, kind: str, options: WorkOptions) -> None:
        self._snapshot, self._key = snapshot, digest_of(book)
        self._file = WorkFile(name=book.name, kind=kind, options=_lasting(options))
        self._earlier = snapshot[WORK_FILES].get(self._key)
        self.replaced: list[Work] = []
        self.label = f"Import {book.name}"

    def _is_read_otherwise(self) -> bool:
        """Reading another sheet of a workbook, or other rows, changes nothing in those read before."""
        if self._earlier is None or self._earlier.kind != self._file.kind:
            return False
        before, now = (file.options.but(sheets=(), filters=()) for file in (self._earlier, self._file))
        return before != now

    def without_its_waiting_rows(self) -> Edit:
        edit = Edit("")
        if self._earlier and self._is_read_otherwise():
            for key, row in self._snapshot[WAITING].items():
                if row.stamp.id in self._earlier.stamps and not row.dismissed:
                    edit.delete(WAITING, key)
        return edit

    def clearing(self, works: list[Work]) -> Edit:
        if not (self._earlier and self._is_read_otherwise()):
            return Edit("")
        given = defaultdict(list)
        for work in works:
            given[key_of(work.vehicle), work.date].append(work)
        gone = [
            entry
            for entry in entries_of_file(self._snapshot, self._earlier)
            if entry.work.source == self._earlier.name
            and not any(
                same_work(entry.work, work) and entry.work.odometer == work.odometer
                for work in given[key_of(entry.work.vehicle), entry.work.date]
            )
        ]
        self.replaced = [entry.work for entry in gone]
        reason = f"{self._file.name} was imported again with other answers."
        return strike_out(self._snapshot, [entry.place for entry in gone], reason, may_return=True)

    def noted(self, edit: Edit, recording: Recording, assumed_km: str) -> Edit:
        """Return the edit that remembers the file, if `edit` takes anything from it."""
        stamps = list(self._earlier.stamps if self._earlier else ())
        stamps += [recording.stamp.id] if recording.added or recording.corrected else []
        after = self._snapshot.after(edit.changes)[WAITING]
        stamps += [after[key].stamp.id for name, key in edit.changes if name == WAITING.name and key in after]
        name = self._earlier.name if self._earlier and not edit.changes else self._file.name
        file = self._file.but(name=name, stamps=[*dict.fromkeys(stamps)], assumed_km=assumed_km)
        return Edit("").put(WORK_FILES, self._key, file) if stamps and file != self._earlier else Edit("")


def put_right(snapshot: Snapshot, works: list[Work], recording: Recording, edit: Edit) -> Iterator[str]:
    """Compare a sheet with what an earlier copy of it gave, and yield what to say of the entries that it has lost.

    One that it now dates earlier, at the same odometer, is struck out in `edit`. The others may be true, so they stand.
    """
    if not works or not works[0].scope:
        return
    source, after = works[0].source, snapshot.after(edit.changes)
    first = min(work.date for work in works)
    if next(entries_from(snapshot, source, first), None) is None:
        return
    listed = {_visit(work, work.date) for work in works}
    redated = {_visit(w, w.odometer): w.date for w in map(works.__getitem__, recording.added) if w.odometer}
    gone = [
        entry
        for entry in entries_from(after, source, first)
        if _visit(entry.work, entry.work.date) not in listed
    ]
    moved = [e for e in gone if redated.get(_visit(e.work, e.work.odometer), date.max) < e.work.date]
    if moved:
        edit.include(strike_out(after, [e.place for e in moved], f"Corrected by {source}."))
        yield f"Now dated earlier, so the old entry is struck out: {_listed(moved)}."
    if left := [e for e in gone if e not in moved]:
        yield (
            f"An earlier {source} gave entries that this one lacks: {_listed(left)}. "
            "They still count. If they were wrong, strike them out in the Fleet tab."
        )


def _visit(work: Work, when: object) -> tuple[object, ...]:
    return key_of(work.vehicle), work.scope and (work.scope.package or work.scope.tasks), when


def _listed(entries: list[Recorded]) -> str:
    return named_entries([entry.work for entry in entries])


def named_entries(works: list[Work]) -> str:
    return some([f"{work.vehicle} on {figures.day(work.date)}" for work in works])
