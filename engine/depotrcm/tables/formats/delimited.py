"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from depotrcm.base.errors import InputError
from depotrcm.base.limits import COLUMNS, ROWS
from depotrcm.base.progress import Progress
from depotrcm.tables.sheets import CHUNK_ROWS, Sheet, SheetBuilder

_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\x1f"
_ONE_NUMBER = re.compile(r"-?(\d[\d .\xa0]*(,\d+)?|\d{1,3}(,\d{3})+(\.\d+)?)( ?(km|h))?")
_MARKUP = re.compile(r"\s*(%PDF|\{\\rtf|SQLite format)", re.IGNORECASE)
_CONTROLS = re.compile("[\x01-\x08\x0e-\x19]")


def read_delimited(text: str, title: str, source: str, progress: Progress) -> tuple[Sheet, str]:
    """Return the sheet that Excel would show for `text`, and its separator, which is empty for one column."""
    if _MARKUP.match(text) or len(_CONTROLS.findall(text[:4000])) > max(len(text[:4000]) // 50, 2):
        raise InputError(f"{source} is neither a workbook nor a table of text. Save it from Excel as xlsx.")
    lines = _lines(text)
    if len(lines) > ROWS.most + 1:
        ROWS.check(_whole_records(lines) - 1, source)
    if stated := re.fullmatch(r'"?sep=(.)"?[ \r\n]*', lines[0] if lines else ""):
        separator, lines = stated[1], lines[1:]
    else:
        separator = _separator([line.strip("\n ") for line in lines[:300] if line.strip()])
    if separator:
        lines = _tidied(lines, text, separator)
    builder, records, number = SheetBuilder(title, source), _records(lines, separator or _NO_SEPARATOR), 1
    while rows := list(islice(records, CHUNK_ROWS)):
        progress.report(number / len(lines), f"Reading {source}")
        width = max(map(len, rows))
        if width > COLUMNS.most:
            COLUMNS.check(max(sum(map(bool, row)) for row in rows), source)
        builder.add(range(number, number + len(rows)), rows, range(width))
        number += len(rows)
    return builder.sheet(), separator


def _lines(text: str) -> list[str]:
    """Split a piece at a time, so that other threads can run meanwhile."""
    text = (
        text.replace("\x00", "")
        .rstrip("\x1a")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
    )
    lines: list[str] = []
    start = 0
    while start < len(text):
        end = text.find("\n", start + 500_000) + 1 or len(text)
        lines += [line + "\n" for line in text[start:end].removesuffix("\n").split("\n")]
        start = end
    return lines


def _whole_records(lines: list[str]) -> int:
    """Count the lines that end a filled row, without parsing them."""
    count, quoted = 0, False
    for line in lines:
        if '"' in line:
            quoted ^= line.count('"') % 2 == 1
        count += not quoted and bool(line.strip(' ,;\t|"\n'))
    return count


def _separator(lines: list[str]) -> str:
    def agreement(separator: str) -> float:
        rows = _records([f"{line}\n" for line in lines], separator)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Commas also turn up inside numbers and sentences, so they must fit clearly better to win.
        return max(widths.values(), default=0) * (0.7 if separator == "," else 1)

    best = max(_SEPARATORS, key=agreement)
    if agreement(best) == 0:
        return ""
    if best != ",":
        # A semicolon that is missing from the header stands inside the sentences of a table of commas.
        widths = {len(row) for row in _records([f"{line}\n" for line in lines], ",")}
        return "," if best not in lines[0] and len(widths) == 1 and min(widths) > 3 else best
    numbers = [line for line in lines if _ONE_NUMBER.fullmatch(line)]
    if len(numbers) < 0.6 * len(lines):
        return best
    above = lines[: lines.index(numbers[0])]
    marked = [line for line in numbers if "," in line]
    if above:
        return "," if "," in above[-1] and len(marked) > 0.9 * len(numbers) else ""
    return "," if all(line.endswith((",0", ",1")) for line in numbers) else ""


def _tidied(lines: list[str], text: str, separator: str) -> list[str]:
    """Return the lines without ruled lines, with ="0123" as text, and with each ditto mark spelt out."""
    if "---" in text or "===" in text or "___" in text:
        lines = ["\n" if line[0] in "|+-=_" and _is_ruled(line) else line for line in lines]
    if '="' in text:
        mark = re.escape(separator)
        formula = re.compile(rf'(?:^|(?<={mark}))(?:=("[^"]*")|"="("[^"]*")"")(?={mark}|$)')
        lines = [formula.sub(r"\1\2", line) if '="' in line else line for line in lines]
    lone = (f'{separator}"{separator}', f'{separator}"\n', f'{separator}"\r', f'\n"{separator}')
    if any(mark in text for mark in lone) or text.endswith(f'{separator}"'):
        for place in range(1, len(lines)):
            if '"' in lines[place]:
                lines[place] = _without_dittos(lines[place - 1 : place + 2], separator)
    return lines


def _is_ruled(line: str) -> bool:
    return (
        len(line) > 6 and not line.strip("|+-=_ \n") and line.count(" ") < len(line) / 3 and "| " not in line
    )


def _without_dittos(around: list[str], separator: str) -> str:
    above, own, *below = (line.rstrip("\n").split(separator) for line in around)
    whole = len(above) == len(own) and all(len(cells) == len(own) or cells == [""] for cells in below)
    if not whole or around[0].count('"') % 2 or any('"' in cell and cell.strip() != '"' for cell in own):
        return around[1]
    return (
        separator.join(up if cell.strip() == '"' else cell for up, cell in zip(above, own, strict=True))
        + "\n"
    )


def _are_rows(lines: list[str], separator: str) -> bool:
    """Tell whether lines that a pair of quotation marks would join are each a whole row of the table."""
    filled = [line for line in lines if line.strip()]
    widths = [line.count(separator) for line in filled]
    usual = max(set(widths), key=widths.count)
    alike = len({line.lstrip()[:1].isdigit() for line in filled}) == 1
    whole = usual > 0 and widths.count(usual) > len(widths) / 2 and min(widths[0], widths[-1]) >= usual
    return len(filled) > 1 and whole and (alike or usual > 2)


def _records(lines: list[str], separator: str) -> Iterator[list[str]]:
    """Yield the rows. A quotation mark that is never closed, or only by chance, spoils its own line, and no other."""
    start = 0
    while start < len(lines):
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader, done = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True), 0
        try:
            for row in reader:
                if reader.line_num > done + 1:
                    joined = lines[start + done : start + reader.line_num]
                    # Joined rightly, the cells would be at least as many as the first line shows.
                    if len(row) <= joined[0].count(separator) + 1 and _are_rows(joined, separator):
                        raise csv.Error
                done = reader.line_num
                yield row
            return
        except csv.Error:
            yield _loosely(lines[start + done].rstrip("\n"), separator)
            start += done + 1


def _loosely(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return [cell.strip('"') for cell in line.split(separator)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
