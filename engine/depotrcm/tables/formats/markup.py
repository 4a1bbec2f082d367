"""What maintenance systems write and call .xls: a web page, a web archive, or Excel's XML of 2003."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from html.parser import HTMLParser
from xml.parsers import expat

from depotrcm.base.errors import InputError
from depotrcm.base.limits import COLUMNS
from depotrcm.base.progress import Progress
from depotrcm.base.text import decode
from depotrcm.tables.sheets import CHUNK_ROWS, ErrorCell, Merge, Sheet, SheetBuilder, rows_in

_HEAD = 4_000
_PIECE = 1 << 18
_STARTS = re.compile(
    r"\s*<(\?xml|!doctype|!--|html|head|body|meta|style|table|div|link|title|font|center|workbook|[hp]\d?\b)",
    re.I,
)
_ARCHIVE = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:[\w-]+:.*\r?\n(?:[ \t].*\r?\n)*){0,8}?MIME-Version:", re.I)
_CHARSET = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)=["']?([\w-]+)""", re.I)
_EXCEL_2003 = re.compile(r"<(\w+:)?Workbook[\s>]")
_MOST_ROWS = 1 << 21


def is_markup(text: str) -> bool:
    return _STARTS.match(text[:_HEAD]) is not None


def is_web_archive(data: bytes) -> bool:
    return _ARCHIVE.match(data[:_HEAD]) is not None


def stated_encoding(data: bytes) -> str | None:
    """Return the code page that a page declares, unless its letters show that it was since saved as UTF-8."""
    if data[:_HEAD].lstrip()[:1] == b"<" and (found := _CHARSET.search(data[:_HEAD])):
        with suppress(UnicodeError):
            data.decode()
            return None
        with suppress(LookupError, UnicodeError):
            data.decode(name := codecs.lookup(found[1].decode()).name)
            return name
    return None


def read_web_archive(data: bytes, title: str, source: str, progress: Progress) -> tuple[Sheet, ...]:
    pages = []
    import email  # It is slow to load, and few files need it.

    for part in email.message_from_bytes(data.removeprefix(codecs.BOM_UTF8).lstrip()).walk():
        if part.get_content_type() == "text/html" and isinstance(
            page := part.get_payload(decode=True), bytes
        ):
            stated = None if (charset := part.get_content_charset()) == "us-ascii" else charset
            pages.append(decode(page, source, stated_encoding(page) or stated)[0])
    return read_markup("".join(pages), title, source, progress)


def read_markup(text: str, title: str, source: str, progress: Progress) -> tuple[Sheet, ...]:
    sheets: list[Sheet] = []
    reader = _Excel2003(sheets, source) if _EXCEL_2003.search(text[:_HEAD]) else _Page(sheets, title, source)
    try:
        for piece in _pieces(text.lstrip(), source, progress):
            reader.feed(piece)
        reader.close()
    except (expat.ExpatError, ValueError, AssertionError) as error:
        raise InputError(f"{source} is damaged ({error}). Open it in Excel and save it as xlsx.") from None
    if not sheets:
        raise InputError(f"{source} is neither a workbook nor a table of text. Save it from Excel as xlsx.")
    return tuple(sheets)


def _pieces(text: str, source: str, progress: Progress) -> Iterator[str]:
    for start in range(0, len(text), _PIECE):
        progress.report(start / len(text), f"Reading {source}")
        yield text[start : start + _PIECE]


class _Grid:
    """A sheet that is filled cell by cell. `number` and `column` say where the next one goes."""

    def __init__(self, name: str, source: str, rows_before: int) -> None:
        self.number, self.column = 0, 0
        self._builder, self._source = SheetBuilder(name, source, rows_before), source
        self._rows: dict[int, dict[int, object]] = {}
        self._merges: list[Merge] = []
        self._covered: dict[int, int] = {}

    def start_row(self, number: int = 0) -> None:
        if len(self._rows) >= CHUNK_ROWS:
            self._flush()
        self.number, self.column = max(self.number + 1, min(number, _MOST_ROWS)), 0

    def put(self, value: object, across: int, down: int) -> None:
        while self._covered.get(self.column, 0) >= self.number > 0:
            self.column += 1
        self.number, across, down = max(self.number, 1), min(across, COLUMNS.most), min(down, _MOST_ROWS)
        if value != "":
            row = self._rows.setdefault(self.number, {})
            row[self.column] = value
            COLUMNS.check(len(row), self._source)
            if across or down:
                self._merges.append((self.number, self.number + down, self.column, self.column + across))
        if down:
            self._covered |= dict.fromkeys(range(self.column, self.column + across + 1), self.number + down)
        self.column += across + 1

    def sheet(self) -> Sheet:
        self._flush()
        return self._builder.sheet(self._merges)

    def _flush(self) -> None:
        columns = sorted({column for row in self._rows.values() for column in row})
        COLUMNS.check(len(columns), self._source)
        rows = [[row.get(column, "") for column in columns] for row in self._rows.values()]
        self._builder.add(list(self._rows), rows, columns)
        self._rows = {}


def _whole(text: str | None) -> int:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 9 else 0


class _Page(HTMLParser):
    """Each table is a sheet. End tags may be missing, and a table may lie in another's cell."""

    def __init__(self, sheets: list[Sheet], title: str, source: str) -> None:
        super().__init__()
        self._sheets, self._title, self._source = sheets, title, source
        self._grids: list[_Grid] = []
        self._cell: dict[str, str | None] | None = None
        self._text: list[str] = []
        self._tables = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table":
            self._tables += 1
            name = f"{self._title} ({self._tables})" if self._tables > 1 else self._title
            self._grids.append(_Grid(name, self._source, rows_in(self._sheets)))
        elif tag == "tr" and self._grids:
            self._grids[-1].start_row()
        elif tag in ("td", "th") and self._grids:
            self._cell, self._text = dict(attrs), []
        elif tag in ("br", "p", "div"):
            self._text.append(" ")

    def handle_data(self, data: str) -> None:
        if self._cell is not None and not self.cdata_elem:  # type: ignore[attr-defined, unused-ignore]
            self._text.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table" and self._grids and (sheet := self._grids.pop().sheet()).columns:
            self._sheets.append(sheet)

    def close(self) -> None:
        super().close()
        while self._grids:
            self.handle_endtag("table")

    def _end_cell(self) -> None:
        if (cell := self._cell) is not None:
            across, down = (max(_whole(cell.get(key)) - 1, 0) for key in ("colspan", "rowspan"))
            self._grids[-1].put(" ".join("".join(self._text).split()), across, down)
        self._cell = None


class _Excel2003:
    def __init__(self, sheets: list[Sheet], source: str) -> None:
        self._sheets, self._source = sheets, source
        self._grid, self._hidden = _Grid("", source, 0), False
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._value: object = ""
        self._type, self._in_comment = "", False
        self._uncomputed: dict[int, int] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._text.append, refuse_entity

    def feed(self, text: str) -> None:
        self._parser.Parse(text.encode())

    def close(self) -> None:
        self._parser.Parse(b"", True)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        tag, about = tag.rpartition(":")[2], {key.rpartition(":")[2]: text for key, text in given.items()}
        if tag == "Worksheet":
            self._grid = _Grid(about.get("Name", ""), self._source, rows_in(self._sheets))
            self._hidden, self._uncomputed = False, {}
        elif tag == "Row":
            self._grid.start_row(_whole(about.get("Index")))
        elif tag == "Cell":
            self._cell, self._value = about, ""
            self._grid.column = max(self._grid.column, _whole(about.get("Index")) - 1)
        elif tag in ("Data", "Visible"):
            self._type = about.get("Type", "")
            self._text.clear()
        self._in_comment |= tag == "Comment"

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "Data" and not self._in_comment:
            self._value = _typed(self._type, "".join(self._text))
        elif tag == "Cell":
            if self._value == "" and self._cell.get("Formula") and self._type != "String":
                self._uncomputed[self._grid.column] = self._uncomputed.get(self._grid.column, 0) + 1
            self._grid.put(
                self._value, *(_whole(self._cell.get(key)) for key in ("MergeAcross", "MergeDown"))
            )
            self._type = ""
        elif tag == "Visible":
            self._hidden = "Hidden" in "".join(self._text)
        elif tag == "Worksheet":
            self._sheets.append(sheet := self._grid.sheet())
            sheet.hidden, sheet.uncomputed = self._hidden, self._uncomputed
        self._in_comment &= tag != "Comment"


def refuse_entity(*_: object) -> None:
    raise ValueError("it declares XML entities")


def _typed(kind: str, text: str) -> object:
    with suppress(ValueError):
        if kind == "Number" and not text.strip().lstrip("+-").isalpha():
            return float(text)
        if kind == "DateTime":
            moment = datetime.fromisoformat(text.strip())
            clock = timedelta(hours=moment.hour, minutes=moment.minute, seconds=moment.second)
            return clock if moment.year < 1900 else moment
    if kind == "Boolean":
        return text.strip() == "1"
    return ErrorCell(text or "#N/A") if kind == "Error" else text
