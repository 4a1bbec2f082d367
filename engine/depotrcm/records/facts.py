"""The facts that a book gave, as they are stored. Taking them out again reads no cells and guesses nothing."""

import io
import json
import uuid
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from depotrcm.base.authors import author
from depotrcm.base.figures import day
from depotrcm.base.inputs import Frozen
from depotrcm.records.columns import Columns, Values, as_names
from depotrcm.tables import Layout, Names, SetAside, TableOptions, sheet_label

_last_stamped = [datetime.min.replace(tzinfo=UTC)]


def _later_than_the_last() -> datetime:
    """Stamps put decisions in order, and the clock of Windows ticks too slowly to tell two apart."""
    _last_stamped[0] = max(datetime.now(UTC), _last_stamped[0] + timedelta(microseconds=1))
    return _last_stamped[0]


class Stamp(Frozen):
    """Who recorded some facts, and when. Neither is known of those that an earlier release stored.

    The `id` is random, so no two PCs make the same. A fact's id is its stamp's, with a serial number.
    """

    id: str
    by: str = ""
    at: datetime | None = None

    @classmethod
    def now(cls) -> "Stamp":
        return cls(id=uuid.uuid4().hex, by=author(), at=_later_than_the_last())

    def __str__(self) -> str:
        if self.at is None:
            return "By an earlier release"
        when = self.at.astimezone()
        return ", ".join(filter(None, (self.by, f"{day(when.date())} {when:%H:%M}")))

    def fact_id(self, serial: int) -> str:
        return f"{self.id}-{serial}"


@dataclass(frozen=True, eq=False)
class Facts:
    """`about` holds plain JSON values. Its "stated" names the tables whose rows are facts, with the columns that
    say what each fact is. Their other columns say where it stood, or were worked out from the whole book.
    """

    about: Mapping[str, Any]
    tables: Mapping[str, Columns]

    def packed(self) -> bytes:
        """Return the facts for the project file: a zip of JSON and of NumPy arrays, with no pickle."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:

            def put(name: str, data: bytes | str) -> None:
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)

            headers = {name: list(table) for name, table in self.tables.items()}
            put("about", json.dumps({"about": self.about, "tables": headers}))
            for name, table in self.tables.items():
                for place, column in enumerate(table.values()):
                    if isinstance(column, Names):
                        put(f"{name}/{place}/labels", json.dumps(list(column.labels)))
                        column = column.codes.astype(np.min_scalar_type(len(column.labels)))
                    array = io.BytesIO()
                    np.save(array, column, allow_pickle=False)
                    put(f"{name}/{place}", array.getvalue())
        return buffer.getvalue()

    @classmethod
    def unpacked(cls, data: bytes) -> "Facts":
        """Each column is unpacked when it is first used, so the due list pays only for the odometers."""
        archive = zipfile.ZipFile(io.BytesIO(data))
        head = json.loads(archive.read("about"))
        tables = {name: _PackedColumns(archive, name, headers) for name, headers in head["tables"].items()}
        return cls(head["about"], tables)

    def labelled(self, sheets: Names, several_books: bool) -> Names:
        """Return a column of sheets under the names that they have in a project with one book, or with several."""
        known: Mapping[str, tuple[str, str]] = self.about["sheets"]
        labels = [sheet_label(*known[own], several_books) if own in known else own for own in sheets.labels]
        return Names(sheets.codes, labels)

    def rows_set_aside(self, table: str, several_books: bool) -> tuple[SetAside, ...]:
        columns = self.tables[table]
        every = np.arange(len(columns["row"]))
        sheets = self.labelled(columns["sheet"], several_books).spelt(every)
        return tuple(map(SetAside, sheets, columns["row"].tolist(), columns["reason"].spelt(every)))


class _PackedColumns(Mapping[str, Values]):
    def __init__(self, archive: zipfile.ZipFile, table: str, headers: list[str]) -> None:
        self._archive = archive
        self._paths = {header: f"{table}/{place}" for place, header in enumerate(headers)}
        self._unpacked: dict[str, Values] = {}

    def __getitem__(self, header: str) -> Values:
        if header not in self._unpacked:
            path = self._paths[header]
            column: Values = np.load(io.BytesIO(self._archive.read(path)), allow_pickle=False)
            if f"{path}/labels" in self._archive.namelist():
                labels = json.loads(self._archive.read(f"{path}/labels"))
                column = Names(np.asarray(column, np.intp), labels)
            self._unpacked[header] = column
        return self._unpacked[header]

    def __contains__(self, header: object) -> bool:
        return header in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


def sheets_of(layouts: Sequence[Layout[TableOptions]], several_books: bool) -> dict[str, tuple[str, str]]:
    """Return the book and the sheet behind each label that the rows carry."""
    return {
        sheet_label(layout.book.name, sheet.name, several_books): (layout.book.name, sheet.name)
        for layout in layouts
        for sheet in layout.sheets
    }


def set_aside_columns(rows: Sequence[SetAside]) -> Columns:
    return {
        "sheet": as_names([row.sheet for row in rows]),
        "row": np.array([row.row for row in rows], np.intp),
        "reason": as_names([row.reason for row in rows]),
    }
