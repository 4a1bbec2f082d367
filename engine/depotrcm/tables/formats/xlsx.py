"""The survey of an xlsx or xlsm workbook."""

import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial, reduce
from string import ascii_letters, digits
from xml.etree import ElementTree

from depotrcm.base.limits import ROWS
from depotrcm.base.progress import Progress
from depotrcm.tables.formats.survey import Extent, Survey, linked_members, pieces, rewritten
from depotrcm.tables.sheets import letters

_FILLED = re.compile(rb"""r=["']([A-Za-z]+\d+)["'][^>/]*>(?!\s*</)""")
_UNCOMPUTED = re.compile(
    rb"""<(?:\w+:)?c\s([^>]*)><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)(<(?:\w+:)?v\s*(?:/>|></[\w:]+>))?</"""
)
_FORMULA = re.compile(rb"</(?:\w+:)?f>")
_ZERO = re.compile(rb"""<c\s([^>]*)><f>[^<]*</f><v>0</v>""")
_DIMENSION = re.compile(rb"""<dimension ref="(?:[A-Z]+\d+:)?([A-Z])([1-9]\d{0,6})\"""")
_LEAST_CELL_BYTES = 10
_ERROR = re.compile(rb"""<(?:\w+:)?c\s([^>]*\bt=["']e["'][^>/]*)>(?:[^#]{0,9000}?v>(#[^<]*)<)?""")
_REFERENCE = re.compile(rb"""(?<!\w)r=["']([A-Za-z]+)(\d+)["']""")
_UNPLACED = re.compile(rb"<(?:\w+:)?c(?:>|\s(?![^>]*\br=))")
_LEAST_ROW_BYTES = 25


def survey_xlsx(
    data: bytes, archive: zipfile.ZipFile, workbook: str, source: str, progress: Progress
) -> Survey:
    members, from_1904 = _contents(archive, workbook)
    size = sum(archive.getinfo(member).file_size for member in members.values())
    if size > _LEAST_ROW_BYTES * ROWS.most and len(members) > 1:
        _check_rows_quickly(archive, list(members.values()), source, progress)
    extents, done = {}, 0
    for title, member in members.items():
        extent = extents[title] = Extent()
        progress.report(done / size, f"Checking {title}")
        if _is_compact(archive, member, extent, progress):
            done += archive.getinfo(member).file_size
            continue
        extent = extents[title] = Extent()
        for piece in _whole_rows(archive, member):
            done += len(piece)
            progress.report(done / size, f"Checking {title}")
            _scan(piece, extent)
            extent.check_width(f"{source}, sheet {title}")
            ROWS.check(sum(len(extent.rows) - 1 for extent in extents.values()), source)
        extent.closed_up = extent.sparse
    changes = {
        members[title]: partial(_closed_up, archive, members[title], extent, progress)
        for title, extent in extents.items()
        if extent.closed_up
    }
    return Survey(rewritten(archive, changes) if changes else data, extents, from_1904)


def _contents(archive: zipfile.ZipFile, workbook: str) -> tuple[dict[str, str], bool]:
    """Return each sheet's member by its title, and whether dates count from 1904."""
    linked, members, from_1904 = linked_members(archive, workbook), {}, False
    for element in ElementTree.fromstring(archive.read(workbook)).iter():
        from_1904 |= element.get("date1904") in ("1", "true")
        link = next((value for key, value in element.items() if key.endswith("}id")), "")
        if element.tag.rpartition("}")[2] == "sheet" and link in linked:
            members[element.get("name", "")] = linked[link]
    return members, from_1904


def _check_rows_quickly(
    archive: zipfile.ZipFile, members: list[str], source: str, progress: Progress
) -> None:
    rows = -len(members)
    for member in members:
        for piece in pieces(archive, member):
            progress.check()
            rows += piece.count(b"</v></c></row>") + piece.count(b"</is></c></row>")
    ROWS.check(rows, source)


def _whole_rows(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """Yield the XML in pieces that end with a row, or failing that between two tags."""
    rest = b""
    for piece in pieces(archive, member):
        text = rest + piece
        end = text.rfind(b"row>") + 4
        if end < 4:
            end = text.rfind(b">") + 1 or len(text)
        yield text[:end]
        rest = text[end:]
    yield rest


@cache
def _column(name: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - 64, name.upper(), 0) - 1


def _is_compact(archive: zipfile.ZipFile, member: str, extent: Extent, progress: Progress) -> bool:
    """Tell whether every cell lies within a size that the sheet declares and that its length bears out.

    Such a sheet is safe for calamine as it is, so its cells need not be listed. Its errors are noted in `extent`.
    """
    outside = None
    for piece in _whole_rows(archive, member):
        progress.check()
        if outside is None:
            if not (size := _DIMENSION.search(piece)) or int(size[2]) > ROWS.most:
                return False
            if (_column(size[1]) + 1) * int(size[2]) * _LEAST_CELL_BYTES > archive.getinfo(member).file_size:
                return False
            # Rows are bounded by their first digit, which at most doubles the rectangle.
            rest = len(size[2]) - 1
            rows = rb"(?:[1-%b]\d{%d}|\d{0,%d})" % (size[2][:1], rest, rest)
            outside = re.compile(rb"""r=(?!"[A-%b]?%b")["'][A-Za-z]*\d""" % (size[1], rows))
        if outside.search(piece):
            return False
        _scan_results(piece, extent)
    return True


def _scan(piece: bytes, extent: Extent) -> None:
    # A pair for each cell would set the garbage collector off again and again on a long sheet.
    filled = b" ".join(_FILLED.findall(piece))
    extent.columns.update(map(_column, set(filled.translate(None, digits.encode()).split())))
    extent.rows.update(map(int, set(filled.translate(None, ascii_letters.encode()).split())))
    _scan_results(piece, extent)


def _scan_results(piece: bytes, extent: Extent) -> None:
    """Note the cells that show an error, and the formulas that have no stored result."""
    if b"f" in piece and b"f>" in piece and _FORMULA.search(piece):
        for attributes, empty_value in _UNCOMPUTED.findall(piece):
            if not (empty_value and b'"str"' in attributes) and (place := _REFERENCE.search(attributes)):
                extent.uncomputed[_column(place[1])] += 1
        if not extent.calculated:
            zeros = [place for attributes in _ZERO.findall(piece) if (place := _REFERENCE.search(attributes))]
            extent.placeholders.update(_column(place[1]) for place in zeros)
            extent.calculated = len(zeros) < len(_FORMULA.findall(piece))
    if b't="e"' in piece or b"t='e'" in piece:
        for attributes, text in _ERROR.findall(piece):
            if place := _REFERENCE.search(attributes):
                extent.errors.setdefault(int(place[2]), {})[_column(place[1])] = text.decode() or "#N/A"


def _closed_up(archive: zipfile.ZipFile, member: str, extent: Extent, progress: Progress) -> Iterator[bytes]:
    rows = {row: place for place, row in enumerate(sorted(extent.rows), 1)}
    columns = {column: letters(place).encode() for place, column in enumerate(sorted(extent.columns))}

    def moved(cell: re.Match[bytes]) -> bytes:
        # A cell that is in neither list has no value, so it does not matter where it goes.
        return b'r="%b%d"' % (columns.get(_column(cell[1]), b"A"), rows.get(int(cell[2]), 1))

    for piece in _whole_rows(archive, member):
        progress.check()
        if _UNPLACED.search(piece):
            raise ValueError("it has a far-off cell, and cells that do not say where they are")
        yield _REFERENCE.sub(moved, piece)
