"""The survey of an xls workbook: BIFF records ([MS-XLS]) in a stream of a compound file ([MS-CFB]).

A sound sheet has at most 65,536 rows and 256 columns, which calamine can hold, so nothing is closed up.
"""

import struct
from collections.abc import Iterator, Sequence

from depotrcm.base.progress import Progress
from depotrcm.tables.formats.survey import ERROR_CODES, Extent, Survey

_END, _PASSWORD, _DATE_SYSTEM, _SHEET, _SIZE = 0x0A, 0x2F, 0x22, 0x85, 0x200
_FORMULA, _FLAG_OR_ERROR = 0x06, 0x205
_VALUES = frozenset({_FORMULA, _FLAG_OR_ERROR, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x27E})
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def survey_xls(data: bytes, progress: Progress) -> Survey:
    """Return the extents by the sheet's place in the workbook, written as text."""
    stream, extents, from_1904 = _workbook_stream(data), dict[str, Extent](), False
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            break
        if kind == _DATE_SYSTEM:
            from_1904 = body[0] == 1
        elif kind == _SHEET:
            progress.check()
            extents[str(len(extents))] = _scan(stream, struct.unpack_from("<I", body)[0])
    return Survey(data, extents, from_1904)


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    while place + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, place)
        if kind == _END:
            return
        yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size


def _scan(stream: bytes, start: int) -> Extent:
    extent = Extent()
    for kind, body in _records(stream, start):
        if kind == _SIZE and len(body) == 14:
            top, bottom, _, right = struct.unpack_from("<IIHH", body)
            if max(top, bottom) > 65_536 or right > 16_384:
                raise ValueError("a sheet's size is impossible")
        elif kind in _VALUES:
            row, column = struct.unpack_from("<HH", body)
            if column > 255:
                raise ValueError("a cell lies outside the sheet")
            if kind == _FLAG_OR_ERROR and body[7] == 1:
                extent.errors.setdefault(row + 1, {})[column] = ERROR_CODES.get(body[6], "#N/A")
            elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
                extent.errors.setdefault(row + 1, {})[column] = ERROR_CODES.get(body[8], "#N/A")
            if kind == _FORMULA:
                blank = body[12:14] == b"\xff\xff" and body[6] == 3
                extent.note_formula(column, blank or not any(body[6:14]))
    return extent


def _words(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(parts) * size > len(data):
            raise ValueError("its sectors form a loop")
        parts.append(data[sector * size : (sector + 1) * size])
        sector = following[sector]
    return b"".join(parts)


def _workbook_stream(data: bytes) -> bytes:
    """Return the stream that holds the workbook, or nothing where the file has none."""
    size = 1 << min(struct.unpack_from("<H", data, 30)[0], 12)
    directory, _, _, small_table, _, more_tables, more_count = struct.unpack_from("<7I", data, 48)
    sectors, tables = data[size:], list(_words(data[76:512]))
    for _ in range(min(more_count, len(sectors) // size)):
        *listed, more_tables = _words(sectors[more_tables * size : (more_tables + 1) * size])
        tables += listed
    used = [table for table in tables if table < _LAST_SECTOR][: len(sectors) // size]
    following = _words(b"".join(sectors[table * size : (table + 1) * size] for table in used))
    entries = _chain(sectors, size, following, directory)
    for place in range(0, len(entries), 128):
        name = entries[place : place + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            start, length = struct.unpack_from("<II", entries, place + 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, following, start)[:length]
            small = _chain(sectors, size, following, struct.unpack_from("<I", entries, 116)[0])
            return _chain(small, _SMALL_SECTOR, _words(_chain(sectors, size, following, small_table)), start)
    return b""
