"""A sheet, the rows set aside and the changes since an earlier copy, as tables for the screen."""

from collections.abc import Callable, Sequence

from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.project.history.books import RowChange
from depotrcm.tables import RecordKind, SetAside, SheetTable, TableOptions, text_of
from depotrcm_app.text import tr
from depotrcm_app.widgets.table_order import ColumnRows, Order

_PREVIEW_ROWS = 200


def set_aside_table(aside: Sequence[SetAside]) -> Table:
    def cells(name: str) -> Callable[[Order], Sequence[Cell]]:
        return lambda places: [getattr(aside[place], name) for place in places.tolist()]

    columns = [Column(tr(title)) for title in ("Sheet", "Row", "Reason")]
    return Table(
        tr("Set aside"),
        columns,
        ColumnRows(len(aside), [cells("sheet"), cells("row"), cells("reason")]),
    )


def sheet_table(sheet: SheetTable, kind: RecordKind[TableOptions]) -> Table:
    """Return the first rows of a sheet as they are typed, under headers that say what each column is read as."""
    table = sheet.table
    roles = {column: tr(kind.roles[role].title) for role, column in sheet.roles.items()}
    columns = [
        Column(tr("Row") + "\n"),
        *(
            Column(f"{column.header}\n{'▸ ' + roles[column] if column in roles else ''}")
            for column in table.columns
        ),
    ]
    rows: list[list[Cell]] = [
        [
            int(table.sheet.numbers[table.start + place]),
            *(text_of(column.cells[place]) for column in table.columns),
        ]
        for place in range(min(len(table), _PREVIEW_ROWS))
    ]
    return Table(sheet.name, columns, rows)


def changes_table(changes: Sequence[RowChange]) -> Table:
    columns = [Column(tr(title)) for title in ("Change", "Sheet", "Row", "Cells")]
    return Table(
        tr("Changes"), columns, [(tr(row.kind.capitalize()), row.sheet, row.row, row.text) for row in changes]
    )


def rows_in_words(table: Table) -> list[str]:
    """Return the first, the middle and the last row of a result, each as a line of text."""
    count = len(table.rows)
    places = dict.fromkeys((0, count // 2, count - 1) if count else ())
    return [
        "; ".join(
            f"{column.title}: {column.text(cell):.40}"
            for column, cell in zip(table.columns, table.rows[place], strict=False)
            if cell not in (None, "")
        )
        for place in places
    ]
