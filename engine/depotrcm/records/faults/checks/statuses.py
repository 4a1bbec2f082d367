"""Which rows of a table of parts are failures? A wrong answer here changes every fit."""

from dataclasses import replace

import numpy as np

from depotrcm.base.arrays import Mask
from depotrcm.base.figures import counted, exact
from depotrcm.records.faults.checks.look import Look, noting, question, with_role
from depotrcm.records.faults.clues import is_just, order_type, says
from depotrcm.records.faults.columns.headers import is_censoring
from depotrcm.records.faults.columns.words import event_meaning, status_meaning
from depotrcm.tables import (
    MAYBE,
    NAMED,
    Layout,
    Question,
    SheetTable,
    TableColumn,
    TableOptions,
    key_of,
    measure_of,
    words_of,
)

_OF_PARTS = ("life table", "batch list", "fitting list")
_FEW = 12
_BOTH_WAYS = {"censor", "cens", "censoring", "cenzura", "cenzurowanie", "zensur", "zensierung"}


def _unfailed(word: str) -> bool:
    """Tell whether an entry among failure modes or remarks says that the part did not fail."""
    if len(word) < 3 or key_of(word) in ("right", "good", "operating"):
        return order_type(word) == "replacement" or key_of(word) == "ok"
    said = status_meaning(word)
    if said == "suspension" or order_type(word) == "replacement":
        return True
    return said != "failure" and (says(word, "unfailed") or is_just(word, "only_unfailed"))


def _with_causes(look: Look, sheet: SheetTable, column: TableColumn) -> SheetTable:
    """Take a column of causes as the status: a part failed unless its entry says not, or is empty."""
    rows = look.words(column)
    spared = [word for word in rows if _unfailed(word)]
    words = {word: "suspension" if word in spared else "failure" for word in rows}
    empty = bool((look.names(column).codes == 0).any())
    if empty:
        words[""] = "failure" if spared else "suspension"
    found = replace(with_role(sheet, "status", column), words=words)
    worded = column.numeric < 0.5 >= column.dated and len(rows) <= 3 * _FEW
    if "mode" not in {*sheet.roles, *look.chosen} and worded and len(rows) - len(spared) > 1:
        found = with_role(found, "mode", column)
    for role in ("component", "asset"):
        found = with_role(found, role, None) if found.roles.get(role) is column else found
    which = " or ".join(f'"{word:.30}"' for word in spared[:4]) or "no entry"
    return noting(
        found,
        f"{column.header}: {which} is taken as a suspension, and every other row as a failure (--word).",
    )


def _is_of_causes(sheet: SheetTable, column: TableColumn) -> bool:
    named = column.roles.get("mode", 0) >= MAYBE or column.roles.get("event", 0) >= NAMED - 1
    return column is sheet.roles.get("mode") or named


def _holds_causes(look: Look, column: TableColumn) -> bool:
    rows = look.words(column)
    unknown = [word for word in rows if status_meaning(word) is None]
    marked = any(map(_unfailed, rows)) or (look.names(column).codes == 0).any()
    titled = column.roles.get("status", 0) >= NAMED - 1 and (
        len(unknown) < len(rows) or look.names(column).codes.all()
    )
    references = len(unknown) == len(rows) > 3
    return bool(unknown and marked and (column.numeric < 0.5 or references) and not titled)


def _at_the_top(look: Look, sheet: SheetTable) -> Mask:
    """Mark the rows that share the highest age, as the parts still running at the end of a test do."""
    if "life" not in sheet.roles or "count" in sheet.roles:
        return np.zeros(len(look), dtype=bool)
    ages = look.numbers(sheet.roles["life"])
    top = ages == np.fmax.reduce(ages, initial=-np.inf)
    others = np.unique(ages[~top & ~np.isnan(ages)], return_counts=True)[1]
    return np.asarray(top & (len(others) > 0) & (top.sum() >= 2 * others.max(initial=1) + 1))


def status_of_parts(look: Look, sheet: SheetTable) -> SheetTable:
    roles = sheet.roles
    if (
        sheet.shape not in _OF_PARTS
        or "suspended" in roles
        or (sheet.shape == "life table" and "to" in roles)
    ):
        return sheet
    status = roles.get("status")
    if "status" in look.chosen:
        return (
            _with_causes(look, sheet, status)
            if status and _holds_causes(look, status) and not look.options.words
            else sheet
        )
    if sheet.shape == "fitting list":
        return _with_reasons(look, sheet)
    if status:
        return _doubt_status(look, sheet, status)
    return _find_status(look, sheet)


def _reason(word: str) -> str | None:
    """A part that was only moved, or went for overhaul, did not fail."""
    said = status_meaning(word)
    spared = says(word, "moved", "overhaul") or _unfailed(word)
    return "suspension" if spared and said != "failure" else said


def _with_reasons(look: Look, sheet: SheetTable) -> SheetTable:
    """Find why each part of a list of fittings was removed."""
    roles = sheet.roles
    ended = look.names(roles.get("to") or roles["date"]).codes > 0
    for column in filter(None, (roles.get("mode"), *sheet.unused)):
        unexplained = (ended & (look.names(column).codes == 0)).sum() >= max(2, len(look) / 4)
        if unexplained and "status" not in roles and _is_of_causes(sheet, column):
            why = f"{column.header} is empty for some removals. Did those parts fail?"
            return _ask_of_causes(look, sheet, column, why)
    for column in filter(
        None, (*map(roles.get, ("status", "mode", "overhauled")), *sheet.unused, roles.get("description"))
    ):
        titled = column.roles.keys() & {"status", "event", "mode"} or says(column.header, "taken_off")
        if (
            column.numeric > 0.5
            or len(column.counts) > 3 * _FEW
            or (column is roles.get("overhauled") and not titled)
        ):
            continue
        words = {word: said for word in look.words(column) if len(word) > 3 and (said := _reason(word))}
        if column is roles.get("status") or "suspension" in words.values() or (titled and words):
            failures = dict.fromkeys(look.words(column) if column is roles.get("mode") else (), "failure")
            return replace(with_role(sheet, "status", column), words=failures | words)
    return sheet


def _ask_of_causes(look: Look, sheet: SheetTable, column: TableColumn, why: str) -> SheetTable:
    answers = {"No: they are suspensions": column.header, "Yes: every row is a failure": ""}
    return look.doubting(
        sheet, why, {text: {"columns": {"status": header}} for text, header in answers.items()}
    )


def _others(look: Look, sheet: SheetTable) -> list[TableColumn]:
    own = [
        sheet.roles.get(role)
        for role in ("mode", "description", "component")
        if role not in look.chosen or role == "mode"
    ]
    return [c for c in (*filter(None, own), *sheet.unused) if c.numeric < 0.5 >= c.dated and c.titles]


def _doubt_status(look: Look, sheet: SheetTable, status: TableColumn) -> SheetTable:
    if look.options.words:
        return sheet
    failed, spared = look.said(status, "failure"), look.said(status, "suspension")
    if _holds_causes(look, status) and not failed.any() and any(map(_unfailed, status.counts)):
        return _with_causes(look, sheet, status)
    if _holds_causes(look, status) and not failed.any() and not spared.any():
        return _ask_of_causes(
            look, sheet, status, f"{status.header} is empty in some rows. Did those parts fail?"
        )
    flags = all(len(word) == 1 or key_of(word) in ("true", "false", "yes", "no") for word in status.counts)
    if (
        not flags
        or not failed.any()
        or not spared.any()
        or {"F", "S"} & {word.upper() for word in status.counts}
    ):
        return sheet
    for column in _others(look, sheet) if "status" not in status.roles else ():
        filled = look.names(column).codes > 0
        if (
            filled.any()
            and (filled != failed).any()
            and not ((filled & failed).any() and (filled & spared).any())
            and column is not sheet.roles.get("component")
        ):
            return look.doubting(
                sheet,
                f"{status.header} does not say that it means a failure, and only some rows have an entry under "
                f"{column.header}. Which parts failed?",
                {
                    f"Those with an entry under {column.header}": {"columns": {"status": column.header}},
                    f"Those marked under {status.header}": {"columns": {"status": status.header}},
                },
            )
    if not (status.roles.get("status") or is_censoring(status.header) or _names_a_failure(status.header)):
        why = f"{status.header} does not say that it means a failure."
        if says(status.header, "still_there"):
            return replace(sheet, doubt=_which_way(status, why))
        word = look.names(status)[int(failed.argmax())]
        sheet = noting(sheet, f'{why} "{word}" there is taken as one (--word, or --column status=).')
    top = _at_the_top(look, sheet)
    if (
        top.any()
        and failed[top].all()
        and not says(status.header, "failure", "failures")
        and not says(status.header, "unfailed")
    ):
        why = f"The {exact(int(top.sum()))} oldest parts all have one age, as if still running, yet read as failures."
        if not set(words_of(status.header)) & _BOTH_WAYS:
            return replace(sheet, doubt=_which_way(status, why))
        return noting(sheet, f"{why} Check which way round {status.header} is meant (--word).")
    return sheet


def _names_a_failure(header: str) -> bool:
    return says(header, "failure", "failures") or event_meaning(header) == "failure"


def _which_way(status: TableColumn, why: str) -> Question:
    first, second = sorted(status.counts, reverse=True)[:2]
    return question(
        f"{why} Under {status.header}, which rows are the failures?",
        {
            f"{failed} is a failure": {"words": {failed: "failure", spared: "suspension"}}
            for failed, spared in ((first, second), (second, first))
        },
    )


def censor_question(layout: Layout[TableOptions]) -> Question | None:
    """Return what to ask of a column of 1 and 0 headed Censor, where someone is there to answer."""
    for sheet in layout.main:
        column = sheet.roles.get("status") or sheet.roles.get("event")
        if column and set(column.counts) == {"0", "1"} and not layout.options.words.keys() & {"0", "1"}:
            words = set(words_of(column.header))
            if words & _BOTH_WAYS and not words & {"0", "1"}:
                return _which_way(column, "Programs differ on what 1 means under such a header.")
    return None


def _find_status(look: Look, sheet: SheetTable) -> SheetTable:
    """With no status, every row is a failure. Look for a column that says otherwise."""
    top = _at_the_top(look, sheet)
    for column in _others(look, sheet):
        rows, filled = look.words(column), look.names(column).codes > 0
        spared = [word for word in rows if _unfailed(word)]
        causes = _is_of_causes(sheet, column)
        if spared and causes:
            return _with_causes(look, sheet, column)
        # Words such as Normal or OK say little, under a header that is not about what became of the part.
        telling = says(column.header, "verdict") or any(says(word, "unfailed", "planned") for word in spared)
        telling |= "failure" in map(status_meaning, rows)
        if spared and len(rows) + (not filled.all()) > 1 and telling and not says(column.header, "found"):
            why = f'{column.header} says "{spared[0]:.40}" in {counted(rows[spared[0]], "row")}. Did those parts fail?'
        elif (causes and (~filled).sum() >= max(2, len(look) / 4)) or (top.any() and (filled != top).all()):
            why = f"{column.header} is empty in {counted(int((~filled).sum()), 'row')}. Did those parts fail?"
        else:
            continue
        if sheet.shape == "batch list" and (np.isnan(look.days(sheet.roles["date"])) == ~filled).all():
            continue
        return _ask_of_causes(look, sheet, column, why)
    for column in sheet.unused if top.any() else ():
        names = look.names(column)
        if (
            len(names.labels) == 3
            and len(set(names.codes[top].tolist())) == 1
            and not column.counts.keys() <= {"0", "1"}
        ):
            word = names[int(top.argmax())]
            if word and (names.codes[~top] == names.codes[top][0]).mean() < 0.3:
                words = {own: "suspension" if own == word else "failure" for own in names.labels[1:]}
                return look.doubting(
                    sheet,
                    f'The oldest parts all have one age, and "{word:.30}" under {column.header}. Are they '
                    "still running?",
                    {
                        "Yes": {"columns": {"status": column.header}, "words": words},
                        "No": {"columns": {"status": ""}},
                    },
                )
    if top.any():
        return noting(
            sheet,
            f"{exact(int(top.sum()))} rows share the highest age. If those parts had not failed, add a status column.",
        )
    return sheet


def two_columns_of_ages(look: Look, sheet: SheetTable) -> SheetTable:
    """Each row has one age or the other. If only one header speaks of failure, the other's parts did not fail."""
    pair = [column for column in look.table.columns if column.numeric > 0.8]
    if (
        len(pair) != 2
        or look.dated
        or "suspended" in sheet.roles
        or not look.is_free("life", "status", "count")
    ):
        return sheet
    failed, other = sorted(pair, key=lambda column: not says(column.header, "failure"))
    alike = measure_of(failed.header).unit == measure_of(other.header).unit is not None
    sure = (
        says(failed.header, "failure")
        and not says(other.header, "failure")
        and not says(failed.header, "not")
    )
    if not (alike and sure and (failed.cells.filled != other.cells.filled).mean() > 0.8):
        return sheet
    named = {role: sheet.roles[role] for role in ("component",) if role in sheet.roles}
    return SheetTable(look.table, "faults", named | {"life": failed, "suspended": other}, "life table")
