"""A row as the workbook has it, for the user to correct."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from depotrcm.tables import Correction, Layout, TableOptions, grid_cells, sheet_label


@dataclass(frozen=True)
class SourceRow:
    """A row as the workbook has it. `cells` gives the header and the cell of each role."""

    book: str
    cells: Mapping[str, tuple[str, object]]
    correction: Correction


def source_row(layouts: Mapping[str, Layout[TableOptions]], label: str, row: int) -> SourceRow | None:
    """Return the row that a log calls `label`, `row`. `layouts` are those of the books, by key."""
    for key, layout in layouts.items():
        for sheet in layout.sheets:
            if sheet_label(layout.book.name, sheet.name, len(layouts) > 1) == label and sheet.use != "skip":
                table = sheet.table
                place = int(np.searchsorted(table.sheet.numbers, row)) - table.start
                cells = {
                    role: (c.header, table.filled_down(c)[place])
                    for role, about in layout.kind.roles.items()
                    if (about.offered or sheet.use != layout.kind.name) and (c := sheet.roles.get(role))
                }
                if grid := grid_cells(table.sheet, row):
                    role = next(role for role, column in sheet.roles.items() if column is table.columns[-1])
                    values = table.columns[-1].cells
                    cells = {f"{role}@{name}": (name, values[at - table.start]) for name, at in grid.items()}
                own = (
                    found
                    for found in layout.options.corrections
                    if (found.sheet, found.row) == (sheet.name, row)
                )
                return SourceRow(key, cells, next(own, Correction(sheet=sheet.name, row=row)))
    return None
