"""Is a book wholly recognised? Any other reading is a guess, however likely, until the user confirms it.

The burden of proof lies on the reading: each header must be a known one, and each value must fit.
"""

from collections.abc import Iterator

from depotrcm.base.figures import some
from depotrcm.tables.headers import named_outright
from depotrcm.tables.kind import Layout, RecordKind
from depotrcm.tables.likely_values import values_fit
from depotrcm.tables.names import Names, key_of
from depotrcm.tables.options import SHEET_NAME, TableOptions
from depotrcm.tables.sheets import ERRORS
from depotrcm.tables.table import SheetTable, TableColumn
from depotrcm.tables.vocabulary import found_in, is_total, meaning_of, words_of


def reasons_to_doubt(layout: Layout[TableOptions], words_too: bool = True) -> list[str]:
    """Return why the reading is a guess, in whole sentences. There is none where the book is recognised.

    A column or a word that the user has named counts as known.
    """
    if not layout.main or not all(sheet.shape for sheet in layout.main):
        return ["Its columns make no table that is known."]
    used = [sheet for sheet in layout.sheets if sheet.use != "skip"]
    found = list(_unknown_headers(layout, used))
    for sheet in used:
        found += _doubtful_roles(layout, sheet)
        found += _rival_columns(layout, sheet)
        found += sheet.notes
        if sheet.doubt:
            found.append(sheet.doubt.plain)
    for sheet in layout.main if words_too else ():
        found += _unknown_words(layout, sheet)
    if unread := unread_tables(layout):
        found.append(f"These sheets hold tables that are not read: {some(unread)}.")
    found += _doubtful_sheets(layout)
    found += layout.kind.doubts(layout)
    return list(dict.fromkeys(found))


def _doubtful_sheets(layout: Layout[TableOptions]) -> Iterator[str]:
    """A sheet's name may say what its rows are. Only a year, a month or a number says nothing of that."""
    if layout.options.sheets or SHEET_NAME in layout.columns.values() or "date" not in layout.columns:
        return
    names = [sheet.name for sheet in layout.main if len(sheet.table)]
    stems = {
        tuple(word for word in words_of(name) if not word.isdigit() and not meaning_of(word, "months"))
        for name in names
    }
    if len(stems) > 1:
        yield f"These sheets are read as one table, though their names differ: {some(names)}."
    for name in names:
        if found_in(words_of(name), "headers", "to_come"):
            yield f"The name {name} suggests that the rows are still to come."


def unread_tables(layout: Layout[TableOptions]) -> list[str]:
    """Return the sheets that may hold records, and that are passed over although the user did not say so."""
    if layout.options.sheets:
        return []
    return [
        sheet.name
        for sheet in layout.used_for("skip")
        if sheet.has_records and sheet.name not in layout.options.sheet_uses
    ]


def words_in(column: TableColumn) -> dict[str, int]:
    """Return the rows with each word of a whole column, commonest first, without totals and repeated headers."""
    names = Names.of(*column.cells.labels())
    counts = names.counts(names.codes > 0)
    return {
        word: counts[word]
        for word in sorted(counts, key=lambda word: -counts[word])
        if word not in ERRORS and not column.is_called(word) and not is_total(word)
    }


def is_known_as(kind: RecordKind[TableOptions], column: TableColumn, role: str) -> bool:
    """Tell whether the whole header of a column, or of each that it is made from, names a role."""
    return all(
        any(kind.is_header_for(title, role) for title in source.titles[:1])
        for source in column.sources or (column,)
    )


def _is_harmless(column: TableColumn) -> bool:
    """Tell whether a column cannot change the answer, as a supplier, a route or a remark cannot."""
    if not column.titles or column.dated > 0.5:
        return False
    header = column.titles[0]
    return bool(named_outright(header, "harmless")) or (not words_of(header) and column.is_running_number)


def _named_roles(kind: RecordKind[TableOptions], column: TableColumn) -> set[str]:
    return set(kind.roles_named_by(column.titles[0])) if column.titles else set()


def _passed_over(layout: Layout[TableOptions], sheet: SheetTable) -> list[TableColumn]:
    filtered = [sheet.table.column(kept.column) for kept in layout.options.filters]
    known = [*filtered, *_printed_by_the_program(sheet)]
    return [column for column in sheet.unused if column not in known and not _is_harmless(column)]


def _printed_by_the_program(sheet: SheetTable) -> list[TableColumn]:
    """Return the columns that the program fills in on a form of its own, which is known by its telltale header."""
    meanings = {column: meaning_of(column.header, "own_forms") for column in sheet.table.columns}
    return [column for column in meanings if meanings[column]] if "telltale" in meanings.values() else []


def _unknown_headers(layout: Layout[TableOptions], used: list[SheetTable]) -> Iterator[str]:
    unknown = [
        column.header
        for sheet in used
        for column in _passed_over(layout, sheet)
        if not _named_roles(layout.kind, column)
    ]
    if unknown:
        yield f"These headers are not known: {some(list(dict.fromkeys(unknown)))}."


def _doubtful_roles(layout: Layout[TableOptions], sheet: SheetTable) -> Iterator[str]:
    kind = layout.kind
    for role, column in sheet.roles.items():
        about = kind.roles[role]
        title = about.title.lower()
        is_known = (
            layout.options.columns.get(role)
            or is_known_as(kind, column, role)
            or (_is_harmless(column) and not kind.decides(role))
        )
        if not values_fit(column, about.holds):
            yield f"The values under {column.header} do not look like the {title}."
        elif column.sample and not is_known:
            yield f"Nothing says for certain that {column.header} gives the {title}."


def _rival_columns(layout: Layout[TableOptions], sheet: SheetTable) -> Iterator[str]:
    """Doubt a column that is not used, though its header is that of a role which changes the answer."""
    kind = layout.kind
    for column in _passed_over(layout, sheet):
        named = _named_roles(kind, column)
        is_remark_beside = sheet.use != kind.name and column.numeric + column.dated <= 0.5
        open_roles = [role for role in named if role not in layout.options.columns and kind.decides(role)]
        if open_roles and not is_remark_beside:
            yield f"{column.header} is not used, but may change the answer."


def _unknown_words(layout: Layout[TableOptions], sheet: SheetTable) -> Iterator[str]:
    kind, given = layout.kind, layout.options.words
    for role, column in sheet.roles.items():
        if kind.roles[role].holds == "word":
            meanings = kind.meanings(words_in(column), sheet.shape, column.header, {**sheet.words, **given})
            if unknown := [f'"{word:.30}"' for word, meaning in meanings.items() if meaning is None]:
                yield f"These words under {column.header} are not known: {some(unknown)}."


def deciding_words(layout: Layout[TableOptions]) -> dict[str, set[str]]:
    """Return the keys of the words that decide which rows count, and as what, by the key of their header."""
    found: dict[str, set[str]] = {}
    for sheet in layout.main:
        worded = [column for role, column in sheet.roles.items() if layout.kind.roles[role].holds == "word"]
        filtered = [sheet.table.column(kept.column) for kept in layout.options.filters]
        for column in filter(None, (*worded, sheet.roles.get("progress"), *filtered)):
            found.setdefault(key_of(column.header), set()).update(map(key_of, words_in(column)))
    return found
