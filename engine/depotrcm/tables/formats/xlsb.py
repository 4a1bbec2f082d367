"""The survey of an xlsb workbook, whose parts are series of binary records ([MS-XLSB] 2.1.4)."""

import struct
import zipfile
from collections.abc import Iterator
from functools import partial

from depotrcm.base.limits import ROWS
from depotrcm.base.progress import Progress
from depotrcm.tables.formats.survey import ERROR_CODES, Extent, Survey, linked_members, rewritten

_ROW, _PROPERTIES, _SHEET, _MERGE = 0, 153, 156, 176
_VALUES, _ERRORS = range(2, 12), (3, 11)
# A formula of text begins with the length of its result, and one of a number with the number.
_RESULT_BYTES = {8: 4, 9: 8}
_WORD = struct.Struct("<I")


def survey_xlsb(
    data: bytes, archive: zipfile.ZipFile, workbook: str, source: str, progress: Progress
) -> Survey:
    linked, members, from_1904 = linked_members(archive, workbook), {}, False
    contents = archive.read(workbook)
    for kind, start in _records(contents):
        if kind == _PROPERTIES:
            from_1904 = bool(contents[start] & 1)
        elif kind == _SHEET and _WORD.unpack_from(contents, start + 8)[0] < 256:
            link, end = _text(contents, start + 8)
            members[_text(contents, end)[0]] = linked[link]
    extents: dict[str, Extent] = {}
    for title, member in members.items():
        progress.report(len(extents) / len(members), f"Checking {title}")
        extent = extents[title] = _scan(archive.read(member), progress)
        extent.check_width(f"{source}, sheet {title}")
        ROWS.check(sum(len(extent.rows) - 1 for extent in extents.values()), source)
        extent.closed_up = extent.sparse
    changes = {
        members[title]: partial(_closed_up, archive, members[title], extent)
        for title, extent in extents.items()
        if extent.closed_up
    }
    return Survey(rewritten(archive, changes) if changes else data, extents, from_1904)


def _records(part: bytes | bytearray) -> Iterator[tuple[int, int]]:
    """Yield each record's kind and the place of its body. Kind and size are written seven bits to a byte."""
    place = 0
    while place < len(part):
        kind, place = part[place], place + 1
        if kind & 0x80:
            kind, place = kind & 0x7F | part[place] << 7, place + 1
        size = 0
        for shift in (0, 7, 14, 21):
            byte, place = part[place], place + 1
            size |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        yield kind, place
        place += size


def _text(part: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * _WORD.unpack_from(part, start)[0]
    return part[start + 4 : end].decode("utf-16-le"), end


def _scan(part: bytes, progress: Progress) -> Extent:
    extent, row = Extent(), 1
    for kind, start in _records(part):
        if kind == _ROW:
            progress.check()
            row = _WORD.unpack_from(part, start)[0] + 1
        elif kind in _VALUES:
            (column,) = _WORD.unpack_from(part, start)
            extent.rows.add(row)
            extent.columns.add(column)
            if kind >= min(_RESULT_BYTES):
                result = part[start + 8 : start + 8 + _RESULT_BYTES.get(kind, 0)]
                extent.note_formula(column, bool(result) and not any(result))
            if kind in _ERRORS:
                extent.errors.setdefault(row, {})[column] = ERROR_CODES.get(part[start + 8], "#N/A")
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", part, start)
            extent.merges.append((top + 1, bottom + 1, left, right))
    return extent


def _closed_up(archive: zipfile.ZipFile, member: str, extent: Extent) -> Iterator[bytes]:
    part = bytearray(archive.read(member))
    rows = {row - 1: place for place, row in enumerate(sorted(extent.rows))}
    columns = {column: place for place, column in enumerate(sorted(extent.columns))}
    for kind, start in _records(part):
        if kind == _ROW or kind in _VALUES:
            places = rows if kind == _ROW else columns
            _WORD.pack_into(part, start, places.get(_WORD.unpack_from(part, start)[0], 0))
    yield bytes(part)
