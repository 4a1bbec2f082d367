"""The sheet on which an exported fault book says for what time its faults are complete."""

from collections.abc import Sequence
from datetime import date

from depotrcm.records.faults.options import ImportOptions
from depotrcm.tables import Book, dates_in, text_of

PERIOD_SHEET = "Depot RCM period"
_FROM, _UNTIL, _ORIGINAL = (
    "Every fault is listed from",
    "Every fault is listed up to",
    "The first parts are original",
)


def period_rows(first: date | None, last: date | None, original_parts: bool) -> list[Sequence[object]]:
    return [
        ("When you add later faults, change the second date. Rows after it are set aside.",),
        (_FROM, first),
        (_UNTIL, last),
        (_ORIGINAL, "Yes" if original_parts else "No"),
    ]


def with_stated_period(book: Book, options: ImportOptions) -> ImportOptions:
    """Return the options with the period that the book states, where the user has given none."""
    sheet = next((sheet for sheet in book.sheets if sheet.name == PERIOD_SHEET), None)
    if sheet is None:
        return options
    rows = (sheet.row(place) for place in range(len(sheet.numbers)))
    said = {text_of(row.get(0, "")): row.get(1) for row in rows}
    days = dates_in(
        [said.get(_FROM), said.get(_UNTIL)], f"{book.name}, sheet {PERIOD_SHEET}", options.date_order
    )
    first, last = days.astype("datetime64[D]").tolist()
    return options.but(
        records_from=options.records_from or first,
        records_until=options.records_until or last,
        original_parts=options.original_parts or said.get(_ORIGINAL) == "Yes",
        sheet_uses={PERIOD_SHEET: "skip", **options.sheet_uses},
    )
