"""Is each row of a log a failure, of that component, in that unit?"""

from dataclasses import replace

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.figures import figure, percent
from depotrcm.base.units import convertible
from depotrcm.records.faults.checks.look import Look, middle, mostly, noting, with_role
from depotrcm.records.faults.checks.orders import with_order_words
from depotrcm.records.faults.clues import is_just, is_site_code, order_type, says
from depotrcm.records.faults.columns.words import event_meaning
from depotrcm.tables import (
    MAYBE,
    NAMED,
    SheetTable,
    TableColumn,
    key_of,
    meaning_of,
    measure_of,
    share,
    words_of,
)

_FEW = 12
_LEAST_GAPS = 8


def unit_column(look: Look, sheet: SheetTable) -> SheetTable:
    """Find a column that gives each row's unit."""
    measured = [sheet.roles[role] for role in ("life", "to", "age", "odometer") if role in sheet.roles]
    if not measured or "unit" in look.chosen or sheet.shape is None:
        return sheet
    for column in look.table.columns:
        if share(column, _is_a_unit) > 0.9 and _is_the_unit_of(look, column, measured):
            for role in ("component", "position", *["asset"] * (sheet.shape == "life table")):
                sheet = with_role(sheet, role, None) if sheet.roles.get(role) is column else sheet
            return with_role(sheet, "unit", column)
    return sheet


def _is_a_unit(text: str) -> bool:
    return not any(map(str.isdigit, text)) and meaning_of(text, "units") is not None


def _is_the_unit_of(look: Look, column: TableColumn, measured: list[TableColumn]) -> bool:
    """A column of units goes with the numbers that its header names, or else with those to its left."""
    left = next((other for other in look.numeric if other.index == column.index - 1), None)
    own = set(words_of(measured[0].header)) & set(words_of(column.header))
    if says(column.header, "not_a_life") or (left and left not in measured and not own):
        return False
    stated, units = (
        measure_of(measured[0].header).unit,
        {measure_of(text.lower()).unit for text in column.counts},
    )
    if stated and not any(convertible(unit, stated) for unit in units):
        return False
    return says(column.header, "unit") or (left is not None and all(len(text) > 1 for text in column.counts))


def event_numbers(look: Look, sheet: SheetTable) -> SheetTable:
    """A column that numbers the events does not say what they were."""
    event = sheet.roles.get("event")
    numbered = event and "event" not in look.chosen and event.numeric > 0.9 and len(event.counts) > _FEW
    return with_role(sheet, "event", None) if numbered else sheet


def component_names(look: Look, sheet: SheetTable) -> SheetTable:
    """Flags, units and bare numbers name no component."""
    column = sheet.roles.get("component")
    if column is None or not column.titles or "component" in look.chosen or not column.sample:
        return sheet
    outright = column.roles.get("component", 0) >= NAMED - 1
    if any(key_of(text) in look.known.components for text in column.counts):
        return sheet
    flags = all(
        meaning_of(text, "statuses") in ("yes", "no") and text not in "AJTXajt" for text in column.counts
    )
    if (flags and (len(column.counts) > 1 or not outright)) or all(
        len(t) > 1 and meaning_of(t, "units") for t in column.counts
    ):
        sheet = with_role(sheet, "component", None)
        other = next(
            (
                c
                for c in sheet.unused
                if c is not column and c.roles.get("component", 0) >= MAYBE and c.numeric < 0.5
            ),
            None,
        )
        return with_role(sheet, "component", other)
    if column.numeric > 0.9 and not outright and not says(column.header, "identifier"):
        return look.doubting(
            sheet,
            f"{column.header} holds only numbers. Does each of them name a component?",
            {"Yes": {"columns": {"component": column.header}}, "No": {"columns": {"component": ""}}},
        )
    return sheet


def kinds_of_event(look: Look, sheet: SheetTable) -> SheetTable:
    """With no event column every row is a failure. Look for a column that says otherwise."""
    if sheet.shape != "event log" or "event" in {*sheet.roles, *look.chosen}:
        return sheet
    for column in (*sheet.unused, *filter(None, map(sheet.roles.get, ("mode", "description")))):
        if column.dated > 0.5 or "AM" in column.counts or says(column.header, "found"):
            continue
        sheet = _few_words(look, sheet, column) if len(column.counts) <= _FEW else _many_words(sheet, column)
        if sheet.doubt or "event" in sheet.roles:
            break
    return sheet


def _few_words(look: Look, sheet: SheetTable, column: TableColumn) -> SheetTable:
    header, words = column.header, list(column.counts)
    if set(map(key_of, look.options.words)) & set(map(key_of, words)):
        return with_order_words(look, sheet, column)
    if len(words) < 2 or _says_nothing_of_the_event(words):
        return sheet
    if share(column, lambda text: is_site_code(text) and text[0] in "PZ") > 0.8:
        if "component" in sheet.roles or "description" not in sheet.roles:
            return with_order_words(look, sheet, column)
        return noting(
            sheet,
            f"Every row counts as a fault, whatever its {header} ({', '.join(sorted(words)[:6])}). To tell planned "
            f'work apart, read that column as the event (--column "event={header}").',
        )
    spared = [text for text in words if _is_no_failure(text, header, words)]
    if spared and share(column, lambda text: order_type(text) or event_meaning(text)) > 0.95:
        return with_order_words(look, sheet, column)
    every = {"Yes: every row is a failure": {"columns": {"event": ""}}}
    if spared:
        meanings = dict.fromkeys(look.words(column), "failure") | {
            word: _as_event(look, word) for word in spared
        }
        return look.doubting(
            sheet,
            f'{header} says "{spared[0]:.40}" in some rows. Are those rows failures?',
            {"No": {"columns": {"event": header}, "words": meanings}, **every},
        )
    if says(header, "work") and says(header, "order_type") and column in sheet.unused:
        plain = f"{header} has entries such as {', '.join(words[:3])}. Are they all failures?"
        return look.doubting(sheet, plain, {"No: ask about each": {"columns": {"event": header}}, **every})
    return sheet


def _says_nothing_of_the_event(words: list[str]) -> bool:
    """Tell whether the words say who did the work or how urgent it was, or what the vehicle was doing at the time."""
    return all(is_just(word, "circumstance") or key_of(word) == "running" for word in words)


def _many_words(sheet: SheetTable, column: TableColumn) -> SheetTable:
    if column.numeric > 0.5 or (part := share(column, _reads_as_planned)) < 0.1:
        return sheet
    example = next(filter(_reads_as_planned, column.counts))
    return noting(
        sheet,
        f'About {percent(part, 1)} of the rows read like planned work, such as "{example:.40}", but count as '
        "failures. Add an event column, or leave them out (--exclude).",
    )


def _is_no_failure(text: str, header: str, words: list[str]) -> bool:
    """Tell whether an entry, under its header and beside the column's other `words`, marks a row as no failure."""
    if len(words) == 2 and "F" in words:
        return text in ("S", "E", "P", "C")
    if (answer := meaning_of(text, "statuses")) in ("yes", "no") and len(words) == 2:
        if says(header, "failure", "failures", "unplanned"):
            return answer == "no"
        return answer == "yes" and says(header, "planned", "upkeep")
    sound = says(header, "verdict") and (is_just(text, "only_unfailed") or key_of(text) == "ok")
    return sound or _reads_as_planned(text)


def _reads_as_planned(text: str) -> bool:
    if (
        len(text) < 2
        or event_meaning(text) == "failure"
        or (says(text, "failure") and not says(text, "unfailed"))
    ):
        return False
    planned = (
        says(text, "planned", "campaign") or is_just(text, "plan") or is_just(text, "by_age")
    ) and not says(text, "unplanned")
    routine = is_just(text, "servicing") or order_type(text) in ("replacement", "inspection")
    return planned or routine or says(text, "unfailed") or key_of(text) == "running"


def _as_event(look: Look, text: str) -> str:
    looked_at = "inspection" in (event_meaning(text), order_type(text)) or is_just(text, "servicing")
    removed = any(says(column.header, "taken_off") for column in look.table.columns)
    return (
        "inspection"
        if looked_at or (says(text, "unfailed", "only_unfailed") and not removed)
        else "replacement"
    )


def regular_readings(look: Look, sheet: SheetTable) -> SheetTable:
    """Failures do not come at even intervals, or with a gauge's reading each. Measurements and planned visits do."""
    roles, event = sheet.roles, sheet.roles.get("event")
    flagged = event is not None and all(
        meaning_of(word, "statuses") in ("yes", "no") for word in event.counts
    )
    if sheet.shape != "event log" or look.options.shape or (event and not flagged):
        return sheet
    days = look.days(roles["date"])
    before, after = look.steps(*map(roles.get, ("asset", "component", "position")), by=days)
    gaps = (days[after] - days[before])[days[after] > days[before]]
    if len(gaps) < _LEAST_GAPS:
        return sheet
    regular, usual = mostly(np.abs(gaps - middle(gaps)) <= 0.12 * middle(gaps), 0.8), figure(middle(gaps))
    if event:
        return _mostly_quiet(look, sheet, event, usual) if regular else sheet
    if read := _what_is_read(look, sheet, regular):
        steps = look.numbers(read)[after] - look.numbers(read)[before]
        if not regular and _is_one_off(sheet, steps):
            return noting(sheet, f"Every row counts as a failure, and not as a reading of {read.header}.")
        return look.doubting(
            sheet,
            f"The rows look like readings of {read.header}, about every {usual} days, and not like faults. "
            "Measurements "
            "and odometers are imported as such, and depotrcm wear reads the former. Is each row a failure after all?",
            {"Each row is a failure": {"shape": "event log"}},
        )
    note = f"The rows come about every {usual} days, like planned work. Check that they are failures."
    return noting(sheet, note) if regular else sheet


def _is_one_off(sheet: SheetTable, steps: Floats) -> bool:
    """Tell whether a size belongs to each failed part: it wanders from row to row, in a log of several components."""
    steps, component = steps[~np.isnan(steps)], sheet.roles.get("component")
    named = component is not None and len(component.counts) > 1 and "position" not in sheet.roles
    return named and len(steps) >= 2 * _LEAST_GAPS and max((steps >= 0).mean(), (steps <= 0).mean()) < 0.65


def _mostly_quiet(look: Look, sheet: SheetTable, flag: TableColumn, usual: str) -> SheetTable:
    quiet = look.names(flag).counts(look.said(flag, "suspension"))
    if sum(quiet.values()) <= 0.7 * len(look) or look.options.words:
        return sheet
    note = (
        f'The rows come every {usual} days, so "{min(quiet)}" under {flag.header} means that nothing '
        "happened (--word)."
    )
    return noting(replace(sheet, words=dict.fromkeys(quiet, "inspection")), note)


def _what_is_read(look: Look, sheet: SheetTable, regular: bool) -> TableColumn | None:
    """Return the column that the rows seem to be readings of."""
    roles = sheet.roles
    measures = [
        c for c in sheet.unused
        if c in look.numeric and len(c.counts) > 4 and not says(c.header, "identifier", "order", "serial", "group")
    ]  # fmt: skip
    of_gauges = any(
        c.numeric < 0.5 and share(c, lambda text: says(text, "gauge")) > 0.8 for c in sheet.unused
    )
    gauged = [c for c in measures if of_gauges or says(c.header, "gauge")]
    if gauged and not roles.keys() & {"mode", "description"} and (of_gauges or not look.speaks_of_failure):
        return gauged[0]
    # With nothing to say what failed, or that anything did, a row is no more than a date and its numbers.
    bare = not roles.keys() & {"component", "mode", "description", "downtime"} and not look.speaks_of_failure
    fractional = [c for c in measures if (look.numbers(c) % 1 > 0).any() and not says(c.header, "not_a_life")]
    if regular and measures:
        return measures[0]
    if bare and fractional:
        return fractional[0]
    return roles.get("odometer") if bare and regular else None
