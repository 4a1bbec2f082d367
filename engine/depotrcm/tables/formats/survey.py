"""What must be known of a workbook before calamine reads it.

Calamine allocates a sheet's whole rectangle, so one far cell can end the process, and it gives error cells
as empty text. A survey finds both first. A sparse sheet is handed over with its gaps closed up.
"""

import io
import posixpath
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from xml.etree import ElementTree

from depotrcm.base.limits import COLUMNS
from depotrcm.tables.sheets import Merge

_SMALL_RECTANGLE = 500_000
_LEAST_PLACEHOLDERS = 3
_PIECE_BYTES = 1 << 19
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


@dataclass
class Extent:
    """The filled cells of a sheet. Rows count from 1 and columns from 0; `errors` is by row, then column."""

    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    uncomputed: Counter[int] = field(default_factory=Counter)
    placeholders: Counter[int] = field(default_factory=Counter)
    calculated: bool = False
    closed_up: bool = False

    def note_formula(self, column: int, zero_or_blank: bool) -> None:
        self.placeholders[column] += zero_or_blank
        self.calculated |= not zero_or_blank

    @property
    def without_results(self) -> dict[int, int]:
        """Count each column's formulas that have no result. Some programs store 0 or "" for every one instead."""
        never = not self.calculated and self.placeholders.total() >= _LEAST_PLACEHOLDERS
        return dict(self.uncomputed + self.placeholders if never else self.uncomputed)

    @property
    def sparse(self) -> bool:
        rectangle = max(self.rows, default=0) * (max(self.columns, default=0) + 1)
        return rectangle > max(_SMALL_RECTANGLE, 1.5 * len(self.rows) * len(self.columns))

    def check_width(self, place: str) -> None:
        COLUMNS.check(len(self.columns), place)


@dataclass(frozen=True)
class Survey:
    """`data` is the workbook as calamine may safely read it."""

    data: bytes
    extents: Mapping[str, Extent]
    from_1904: bool


def pieces(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    with archive.open(member) as file:
        while piece := file.read(_PIECE_BYTES):
            yield piece


def member_named(archive: zipfile.ZipFile, name: str) -> str | None:
    wanted = name.lower()
    return next((held for held in archive.namelist() if held.lower().replace("\\", "/") == wanted), None)


def linked_members(archive: zipfile.ZipFile, workbook: str) -> dict[str, str]:
    """Return the members that the `workbook` member links to, by the id of the link."""
    folder, name = posixpath.split(workbook.replace("\\", "/"))
    links = member_named(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    found = {}
    for link in ElementTree.fromstring(archive.read(links or "its list of sheets")):
        target = link.get("Target", "")
        paths = (posixpath.normpath(posixpath.join(folder, target)).lstrip("/"), target)
        if member := next(filter(None, (member_named(archive, path) for path in paths)), None):
            found[link.get("Id", "")] = member
    return found


def rewritten(archive: zipfile.ZipFile, changes: Mapping[str, Callable[[], Iterator[bytes]]]) -> bytes:
    """Return a copy of the archive in which `changes` give the contents of some members."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for member in dict.fromkeys(archive.namelist()):
            with copy.open(member, "w") as file:
                for piece in changes[member]() if member in changes else pieces(archive, member):
                    file.write(piece)
    return buffer.getvalue()
