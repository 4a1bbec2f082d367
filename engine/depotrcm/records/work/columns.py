"""What each column of a sheet of work may say of whether the work was done, whether or not it has a role."""

from collections.abc import Iterator

from depotrcm.records.work.dates import date_kind, says_done
from depotrcm.records.work.distances import unit_in
from depotrcm.records.work.statements import Kind
from depotrcm.records.work.words import CLEAN, DEFECT, DONE, NOT_DONE, left_in, result_of, stems_in, yes_or_no
from depotrcm.tables import (
    NAMED,
    SheetTable,
    TableColumn,
    found_in,
    meaning_of,
    measure_of,
    named_outright,
    share,
    words_of,
)

_OF_ROLES: dict[str, Kind] = {"status": "status", "result": "result", "note": "note", "by": "other"}
_VAGUE = (("type",), ("level",), ("service",))
"""These may name the work, but as often a kind of vehicle or a route."""


def weighed_columns(sheet: SheetTable) -> Iterator[tuple[Kind, TableColumn]]:
    """Yield each column that bears on the work, with the way in which it does."""
    for role, kind in _OF_ROLES.items():
        if role in sheet.roles:
            column = sheet.roles[role]
            yield "activity" if kind == "note" and "work" in column.roles else kind, column
    if "reading" in sheet.roles and sheet.roles["reading"].cells.worded.any():
        yield "result", sheet.roles["reading"]
    for column in sheet.table.columns:
        is_free = all(column is not taken for taken in sheet.roles.values())
        if is_free and column.cells.filled.any() and (own := _kind_of(column)):
            yield own, column


def _is_status_word(text: str) -> bool:
    return result_of(text) in (DONE, NOT_DONE) and not meaning_of(text, "work_weak")


def _is_result_word(text: str) -> bool:
    return result_of(text) in (CLEAN, DEFECT) and not meaning_of(text, "work_weak")


def _kind_of(column: TableColumn) -> Kind | None:
    words, roles = words_of(column.header), column.roles
    said, asked = stems_in(words, "work_header_stems"), meaning_of(column.header, "work_words")
    if "denial" in said or left_in(words):
        return "denial"
    if column.dated > 0.5 or unit_in(column) or (column.numeric > 0.5 and "odometer" in roles):
        return None
    if asked == DEFECT:
        return "defects"
    if asked == NOT_DONE and date_kind(column.header) not in ("planned", "raised"):
        # As "Open?" does.
        return "other" if meaning_of(column.header, "work_weak") else "denial"
    if roles.get("by", 0) >= NAMED - 1:
        return "other"
    if "result" in roles or asked == CLEAN:
        return "result"
    if (
        "status" in said
        or asked == DONE
        or ("status" in roles and not roles.keys() & {"work", "by", "package"})
    ):
        return "status"
    if says_done(column.header) and share(column, yes_or_no) >= 0.5:
        return "status"
    return _kind_of_text(column)


def _kind_of_text(column: TableColumn) -> Kind | None:
    words, roles = words_of(column.header), column.roles
    if "note" in roles:
        return "note"
    if "work" in roles and words not in _VAGUE and not found_in(words, "headers", "number"):
        return "activity"
    return "other" if found_in(words, "work_kinds") else _kind_by_values(column)


def _kind_by_values(column: TableColumn) -> Kind | None:
    if column.numeric > 0.5:
        return "other" if column.cells.worded.any() else None
    if share(column, _is_result_word) >= 0.5:
        return "result"
    return "status" if share(column, _is_status_word) >= 0.5 else "other"


def kind_of_header(header: str) -> Kind:
    """Return how a column bears on the work, where only its header is known."""
    words = words_of(header)
    said = stems_in(words, "work_header_stems")
    if "denial" in said or left_in(words):
        return "denial"
    roles = named_outright(header, "work_roles")
    if "result" in roles:
        return "result"
    return "status" if "status" in roles or ("status" in said and not measure_of(header).unit) else "other"
