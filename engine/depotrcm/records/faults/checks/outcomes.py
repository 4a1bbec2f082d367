"""Where every row is taken as a failure: does a column that nothing else claimed say otherwise, in unknown words?

These checks go by how a column is filled, and not by what its words mean.
"""

from dataclasses import replace

from depotrcm.records.faults.checks.look import Look, noting
from depotrcm.records.faults.clues import is_just, says
from depotrcm.tables import NAMED, SheetTable, TableColumn, key_of, share

_DENIALS = ("un", "non", "not", "no", "n", "in", "ne", "nie", "nicht", "niet", "on", "不", "未")
_OF_CIRCUMSTANCES = (
    "group",
    "finder",
    "found",
    "premises",
    "location",
    "identifier",
    "serial",
    "order",
    "text",
)
_EVERY = "Every row is a failure"
_MARKS = ("*", "+", "†", "✓", "✔", "#")
_LEAST_ROWS = 6


def unclaimed_outcome(look: Look, sheet: SheetTable) -> SheetTable:
    role = {"event log": "event", "life table": "status", "batch list": "status"}.get(sheet.shape or "")
    if role == "event" and (given := look.given(role)) and _marks_planned(look, given) and not sheet.words:
        return replace(sheet, words=dict.fromkeys(look.words(given), "replacement") | {"": "failure"})
    if not role or {role, "to", "suspended"} & {*sheet.roles, *look.chosen} or len(look) < _LEAST_ROWS:
        return sheet
    for column in sheet.unused:
        if _marks_planned(look, column) if role == "event" else _marks_failed(look, sheet, column):
            others = "failures" if role == "event" else "parts that did not fail"
            plain = f"{column.header} is filled in only some rows. Are the others the {others}?"
            return look.doubting(
                sheet, plain, {"Yes": {"columns": {role: column.header}}, _EVERY: {"columns": {role: ""}}}
            )
        words = list(look.words(column)) if column.numeric < 0.5 >= column.dated else []
        if role == "status" and _is_starred(look, column):
            words.append("")
        elif len(words) < 2 or len(words) > 3 or not _may_be_outcomes(sheet, column, words):
            continue
        return _which_word(look, sheet, column, role, words)
    for column in filter(_is_unexplained, sheet.unused):
        said = " or ".join(f'"{word:.30}"' for word in column.counts)
        return noting(
            sheet,
            f"Rows count as failures whether {column.header} says {said}. If it tells which failed, make it the "
            f'{role} (--column "{role}={column.header}").',
        )
    return sheet


def _which_word(
    look: Look, sheet: SheetTable, column: TableColumn, role: str, words: list[str]
) -> SheetTable:
    spared = "inspection" if role == "event" else "suspension"
    answers: dict[str, dict[str, object]] = {
        (f'"{failed:.20}"' if failed else "An empty cell") + " is a failure": {
            "columns": {role: column.header},
            "words": {word: "failure" if word == failed else spared for word in words},
        }
        for failed in words
    }
    answers[_EVERY] = {"columns": {role: ""}}
    return look.doubting(sheet, f"{column.header} may say which rows are failures. Which are?", answers)


def _is_sparse(look: Look, column: TableColumn) -> bool:
    empty = ~look.cells(column).filled
    return bool(0.1 <= empty.mean() <= 0.9 and empty.sum() >= 2)


def _marks_planned(look: Look, column: TableColumn) -> bool:
    """A tick under PM, or the number of the schedule that raised the job."""
    header = column.header
    titled = says(header, "planned", "plan") and not says(header, "unplanned", "not_a_life", "still_to_come")
    one_way = (
        len(column.counts) == 1 or share(column, lambda text: len(text) > 3 and text[-1].isdigit()) > 0.9
    )
    return titled and one_way and column.dated <= 0.5 and _is_sparse(look, column)


def _marks_failed(look: Look, sheet: SheetTable, column: TableColumn) -> bool:
    """The date of the failure, or the number of its claim or report."""
    coded = column.dated > 0.5 or share(column, lambda text: len(text) > 2 and text[-1].isdigit()) > 0.9
    header = column.header
    titled = says(header, "claim") or (
        says(header, "failure", "failures", "taken_off", "replaced")
        and not says(header, "not_a_life", "code")
    )
    return sheet.shape == "life table" and titled and coded and _is_sparse(look, column)


def _is_starred(look: Look, column: TableColumn) -> bool:
    return len(column.counts) == 1 and min(column.counts) in _MARKS and _is_sparse(look, column)


def _may_be_outcomes(sheet: SheetTable, column: TableColumn, words: list[str]) -> bool:
    """Where not even the header of the lives is understood, no two words beside them can be passed over."""
    life = sheet.roles.get("life")
    foreign = life and not (life.roles or says(life.header, "gap", "own_life")) and _is_unexplained(column)
    return foreign or says(column.header, "fate") or _deny_each_other(column, words)


def _deny_each_other(column: TableColumn, words: list[str]) -> bool:
    """Satisfactory and Unsatisfactory do. Under a header such as Delay, so do words that say nothing of failure."""
    keys = {"".join(filter(str.isalnum, key_of(word))) for word in words}
    opposed = [key for key in keys if len(key) > 1 and any(denial + key in keys for denial in _DENIALS)]
    return any(not is_just(key, "circumstance") for key in opposed) and not says(
        column.header, *_OF_CIRCUMSTANCES
    )


def _is_unexplained(column: TableColumn) -> bool:
    def is_strange(text: str) -> bool:
        return len(text) > 2 and not any(map(str.isdigit, text)) and not is_just(text, "circumstance")

    return (
        len(column.counts) in (2, 3)
        and all(map(is_strange, column.counts))
        and max(column.roles.values(), default=0) < NAMED - 1
        and not says(column.header, *_OF_CIRCUMSTANCES, "progress")
    )
