"""The rows of a fault book whose notification or order is still open."""

from collections.abc import Iterator
from typing import Any

from depotrcm.records.faults.clues import order_progress, says
from depotrcm.tables import Layout


def open_rows(layout: Layout[Any]) -> Iterator[tuple[str, int]]:
    """Yield the sheet and the number of each. A column of statuses counts even where the lives do not need it."""
    for sheet in layout.main:
        table = sheet.table
        for column in table.columns:
            if column is sheet.roles.get("progress") or says(column.header, "progress"):
                is_open = column.cells.where_text(lambda word: order_progress(word) == "open")
                for number in table.sheet.numbers[table.start :][is_open].tolist():
                    yield sheet.name, number
