"""Workbooks of every format to sheets, within the limits."""

import gc
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import cast
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import python_calamine

from depotrcm.base.errors import InputError
from depotrcm.base.limits import UNPACKED_MEGABYTES
from depotrcm.base.progress import Progress
from depotrcm.tables.formats.ods import read_ods
from depotrcm.tables.formats.parts import in_usual_places
from depotrcm.tables.formats.survey import Extent, Survey, member_named, pieces
from depotrcm.tables.formats.xls import survey_xls
from depotrcm.tables.formats.xlsb import survey_xlsb
from depotrcm.tables.formats.xlsx import survey_xlsx
from depotrcm.tables.sheets import CHUNK_ROWS, ErrorCell, Sheet, SheetBuilder, rows_in

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_DAMAGE = (
    python_calamine.CalamineError, zipfile.BadZipFile, zlib.error, struct.error, ParseError, ExpatError,
    LookupError, ValueError, EOFError, OverflowError, OSError, RuntimeError,
)  # fmt: skip
_CHUNK_CELLS = 60_000
_SURVEYED = 0.3
Sheets = tuple[Sheet, ...]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, source: str, progress: Progress) -> tuple[Sheets, bool]:
    """Return a workbook's sheets, and whether its serial dates count from 1904."""
    try:
        return (
            _read_zipped(data, source, progress)
            if data.startswith(_ZIP)
            else _read_xls(data, source, progress)
        )
    except python_calamine.PasswordError:
        raise _locked(source) from None
    except BaseException as error:
        # A panic in calamine arrives as a BaseException of a class that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{source} is damaged or is not a workbook ({error}). Open it in Excel and save it again."
        ) from None


def _locked(source: str) -> InputError:
    return InputError(f"{source} has a password. Save a copy without one in Excel.")


def _read_xls(data: bytes, source: str, progress: Progress) -> tuple[Sheets, bool]:
    if _ENCRYPTED in data:
        raise _locked(source)
    survey = survey_xls(data, progress)
    return _read_surveyed(survey, source, progress, by_place=True), survey.from_1904


def _read_zipped(data: bytes, source: str, progress: Progress, moved: bool = False) -> tuple[Sheets, bool]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        UNPACKED_MEGABYTES.check(sum(member.file_size for member in archive.infolist()) / 10**6, source)
        if "content.xml" in archive.namelist():
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise _locked(source)
            return read_ods(archive, source, progress)
        if "encrypted-package" in archive.namelist():
            raise _locked(source)
        if not moved and (usual := in_usual_places(archive, progress)):
            return _read_zipped(usual, source, progress, moved=True)
        # Reading a member proves its declared size, which calamine takes on trust. Surveys read the sheets.
        for member in archive.namelist():
            if "worksheets/sheet" not in member or member.endswith(".rels"):
                for _ in pieces(archive, member):
                    progress.check()
        for name, surveyor in (("xl/workbook.xml", survey_xlsx), ("xl/workbook.bin", survey_xlsb)):
            if workbook := member_named(archive, name):
                survey = surveyor(data, archive, workbook, source, progress.part(0, _SURVEYED))
                return _read_surveyed(survey, source, progress.part(_SURVEYED, 1)), survey.from_1904
    raise ValueError("it holds no sheets")


def _read_surveyed(survey: Survey, source: str, progress: Progress, by_place: bool = False) -> Sheets:
    sheets: list[Sheet] = []
    with python_calamine.load_workbook(io.BytesIO(survey.data)) as workbook:
        listed = workbook.sheets_metadata
        for place, about in enumerate(listed):
            if about.typ == python_calamine.SheetTypeEnum.WorkSheet:
                extent = survey.extents[str(place) if by_place else about.name]
                share = progress.part(place / len(listed), (place + 1) / len(listed))
                share.report(0, f"Reading {about.name}")
                builder = SheetBuilder(about.name, source, rows_in(sheets))
                sheets.append(_sheet(workbook.get_sheet_by_index(place), extent, builder, share))
                sheets[-1].hidden = about.visible != python_calamine.SheetVisibleEnum.Visible
                sheets[-1].uncomputed = extent.without_results
    return tuple(sheets)


def _sheet(
    found: python_calamine.CalamineSheet, extent: Extent, builder: SheetBuilder, progress: Progress
) -> Sheet:
    if found.start is not None and found.end is not None:
        # Calamine's rows begin at row 1, but at the first filled column.
        numbers = sorted(extent.rows) if extent.closed_up else range(1, found.end[0] + 2)
        columns = (sorted(extent.columns) if extent.closed_up else range(found.end[1] + 1))[found.start[1] :]
        rows, done = found.iter_rows(), 0
        step = min(CHUNK_ROWS, _CHUNK_CELLS // len(columns) + 1)
        # One call for the whole sheet would hold the interpreter's lock, and so freeze the window.
        while done < len(numbers):
            progress.report(0.5 + 0.5 * done / len(numbers), f"Reading {found.name}")
            own = numbers[done : done + step]
            with _uncollected():
                _add_rows(builder, cast(list[list[object]], list(islice(rows, step))), own, columns, extent)
            done += step
    ranges = found.merged_cell_ranges or ()
    return builder.sheet(extent.merges or [(a[0] + 1, b[0] + 1, a[1], b[1]) for a, b in ranges])


def _add_rows(
    builder: SheetBuilder,
    rows: list[list[object]],
    numbers: Sequence[int],
    columns: Sequence[int],
    extent: Extent,
) -> None:
    place_of = {column: place for place, column in enumerate(columns)}
    for number, row in zip(numbers, rows, strict=False) if extent.errors else ():
        for column, text in extent.errors.get(number, {}).items():
            if column in place_of:
                row[place_of[column]] = ErrorCell(text)
    builder.add(numbers[: len(rows)], rows, columns)


@contextmanager
def _uncollected() -> Iterator[None]:
    """Rows come and go by the thousand and hold no cycles, so the collector would only search the heap in vain."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
