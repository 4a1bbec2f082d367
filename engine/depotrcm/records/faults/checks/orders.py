"""Lists of work orders, as SAP PM, Maximo and Odoo export them."""

from dataclasses import replace

import numpy as np

from depotrcm.base.figures import counted
from depotrcm.records.faults.checks.equipment import is_entry_into_service, with_asset
from depotrcm.records.faults.checks.look import Look, mostly, noting, with_role
from depotrcm.records.faults.clues import is_just, is_site_code, order_progress, order_type, says
from depotrcm.records.faults.columns.joined import with_joined
from depotrcm.records.faults.columns.words import event_meaning
from depotrcm.tables import (
    MAYBE,
    Cells,
    SheetTable,
    TableColumn,
    key_of,
    share,
)

_FEW = 25


def work_orders(look: Look, sheet: SheetTable) -> SheetTable:
    """Read a list of orders as an event log, whatever its several dates made it look like."""
    if not look.dated or look.options.shape not in (None, "event log") or look.chosen.get("life"):
        return sheet
    progress, kind = _progress(look), _type(look)
    numbered = any(_is_order_number(column) for column in look.table.columns if column not in look.dated)
    if sum(map(bool, (progress, kind, numbered))) < 2 or _gives_lives(look, sheet):
        return _with_cancellations(look, sheet, progress)
    if (
        progress
        and not kind
        and sheet.shape == "event log"
        and _is_open_or_closed(progress)
        and "progress" not in look.chosen
    ):
        # In a depot's own list of defects, one that is still open has happened all the same.
        note = (
            f"Rows count whatever their {progress.header}, unless it is read as the order status (--column "
            f'"progress={progress.header}").'
        )
        return noting(sheet, note) if progress in sheet.unused else sheet
    found = with_asset(look, sheet, progress, kind)
    if "asset" not in found.roles:
        return found if found.doubt else replace(found, shape=None)
    if "date" not in look.chosen:
        found = with_role(found, "date", _date(look, sheet, progress is not None))
    return _with_types(look, replace(found, roles=with_joined(look.table, found.roles, look.chosen)), kind)


def _gives_lives(look: Look, sheet: SheetTable) -> bool:
    """Tell whether the rows state each part's life, or the day on which it was fitted."""
    role = {"life table": "life", "batch list": "commissioned"}.get(sheet.shape or "", "")
    stated = role in sheet.roles and sheet.roles[role].roles.get(role, 0) > MAYBE + 1
    return stated or bool(look.chosen.get("commissioned"))


def _is_open_or_closed(progress: TableColumn) -> bool:
    said = [order_progress(word) for word in set(map(key_of, progress.counts))]
    return sorted(map(str, said)) == ["done", "open"] and any(
        is_just(word, "merely_open") for word in progress.counts
    )


def _with_cancellations(look: Look, sheet: SheetTable, progress: TableColumn | None) -> SheetTable:
    if progress is None or sheet.shape != "event log" or progress not in sheet.unused:
        return sheet
    cancelled = share(progress, lambda text: order_progress(text) == "cancelled")
    return with_role(sheet, "progress", progress) if cancelled else sheet


def _is_order_number(column: TableColumn) -> bool:
    numbers = column.dated <= 0.5 and share(column, lambda text: text[-1].isdigit()) > 0.9
    return says(column.header, "order") and numbers and len(column.counts) > len(column.sample) / 3


def _progress(look: Look) -> TableColumn | None:
    if "progress" in look.chosen:
        return look.given("progress")
    found = [
        column
        for column in look.table.columns
        if says(column.header, "progress")
        and column is not look.given("event")
        and share(column, order_progress) > 0.6
    ]
    # In a log's own column of events, Repaired is what was done, and not how far the order has come.
    return next(
        (c for c in found if share(c, lambda text: event_meaning(text) in (None, "repair", "end")) > 0.9),
        None,
    )


def _type(look: Look) -> TableColumn | None:
    def suits(column: TableColumn) -> float:
        if len(column.counts) > _FEW or column.numeric > 0.5 or "AM" in column.counts:
            return 0.0
        titled = says(column.header, "order_type")
        known = share(
            column, lambda text: order_type(text) or (is_site_code(text) and (titled or text[0] in "PZ"))
        )
        return (
            known if known > 0.5 else 0.4 * (titled and says(column.header, "order") and bool(column.sample))
        )

    best = max(look.table.columns, key=suits)
    return best if suits(best) else None


def _date_rank(column: TableColumn) -> float:
    header = column.header
    finish = says(header, "finish")
    if says(header, "changed"):
        return 9
    if says(header, "scheduled"):
        return 6 + finish
    if says(header, "malfunction"):
        return 3.5 if finish else 0
    if finish:
        return 4
    return 1 if says(header, "actual") else 2.5 if says(header, "reported") else 2


def _date(look: Look, first: SheetTable, has_progress: bool) -> TableColumn:
    """Return the malfunction's date, else the actual one, else the planned one, row by row."""
    entered = first.roles.get("commissioned") if is_entry_into_service(look, first) else None
    best, *others = sorted([c for c in look.dated if c is not entered] or look.dated, key=_date_rank)
    cells, used = best.cells, [best]
    for column in others:
        # With no status, an order that has only a planned date may never have been done.
        allowed = _date_rank(column) < (8 if has_progress else 6)
        missing = ~cells.filled | cells.where_text(lambda text: not text.strip("0.-/: #"))
        if allowed and (missing := missing & column.cells.filled).any():
            places = np.arange(len(cells)) + len(cells) * missing
            cells, used = Cells.joined([cells, column.cells]).take(places), [*used, column]
    header = " or else ".join(column.header for column in used)
    return TableColumn(-1, header, (), cells, sources=tuple(used)) if len(used) > 1 else best


def _with_types(look: Look, sheet: SheetTable, kind: TableColumn | None) -> SheetTable:
    if kind and sheet.roles.get("event") is kind:
        sheet = with_order_words(look, sheet, kind)
    text = sheet.roles.get("description")
    if text and "component" not in sheet.roles and not look.options.rules and len(look.words(text)) == 1:
        # Every order is for the same job, and so for one component.
        sheet = with_role(sheet, "description", None)
    return sheet


def with_order_words(look: Look, sheet: SheetTable, kind: TableColumn) -> SheetTable:
    """Take `kind` as the events. CM and PM have their usual meanings, and a site's own codes are one question."""
    rows, given = look.words(kind), set(map(key_of, look.options.words))
    words = {word: meaning for word in rows if (meaning := order_type(word))}
    sheet = replace(with_role(sheet, "event", kind), words=words)
    if planned := [word for word in words if words[word] == "replacement" and key_of(word) not in given]:
        sheet = noting(
            sheet,
            f'{kind.header}: "{planned[0]}" is taken as a planned replacement. If those orders renew nothing, say '
            "that they are inspections (--word).",
        )
    codes = [
        word for word in rows if word not in words and not event_meaning(word) and key_of(word) not in given
    ]
    if len(codes) < 2:
        return sheet
    listed = ", ".join(f"{code:.20} ({counted(rows[code], 'row')})" for code in codes[:8])
    answers = {
        f"{failed:.12} is a failure, the rest planned": {
            code: "failure" if code == failed else "replacement" for code in codes
        }
        for failed in codes[:3]
    } | {"All are failures": dict.fromkeys(codes, "failure")}
    return look.doubting(
        sheet,
        f"{kind.header} holds this site's own codes: {listed}. Which of them are failures? Any code may also be given "
        "a meaning of its own.",
        {text: {"words": meanings} for text, meanings in answers.items()},
    )


def one_job_in_many_rows(look: Look, sheet: SheetTable) -> SheetTable:
    """Doubt rows that share a job, a day and a component, and differ only in what was used or who did it."""
    roles = sheet.roles
    if sheet.shape != "event log" or look.options.join_within is not None or look.options.rules:
        return sheet
    others = [*sheet.unused, *filter(None, [roles.get("description")])]
    for job in (c for c in others if says(c.header, "order", "job") and share(c, _is_coded) > 0.9):
        before, after = look.steps(job, *map(roles.get, ("asset", "date", "component", "position", "event")))
        for column in sheet.unused if len(before) >= max(3, len(look) / 5) else ():
            codes = look.names(column).codes
            if (
                mostly(codes[before] != codes[after], 0.8)
                and column.numeric < 0.5
                and not says(column.header, "serial")
            ):
                return look.doubting(
                    sheet,
                    f"Rows have the same {job.header}, and differ in {column.header}. Is each job one failure?",
                    {
                        "Yes: join its rows": {"join_within": 1},
                        "No: each row is another part": {"join_within": 0},
                    },
                )
    return sheet


def _is_coded(text: str) -> bool:
    return text[-1].isdigit()
