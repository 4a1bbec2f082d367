"""A reading in words: what the table was taken for, and a few of the lives that it gave."""

import numpy as np

from depotrcm.base.figures import counted, day, quantity
from depotrcm.records.faults.log import UNNAMED, FaultLog, Group, Reading
from depotrcm.tables import Layout, TableOptions

_EXAMPLES = 3


def reading_of(layout: Layout[TableOptions], log: FaultLog) -> Reading:
    table = _table_in_words(log, "asset" in layout.columns)
    return Reading(layout.columns, tuple(layout.unused), layout.sentence(table))


def _table_in_words(log: FaultLog, names_vehicles: bool) -> str:
    groups, events = log.groups.values(), log.events
    parts = counted(sum(group.lives.failures + group.lives.suspensions for group in groups), "part")
    repairs = sum(len(group.recurrences.age) for group in groups if group.recurrences)
    units = max((len(group.recurrences.units) for group in groups if group.recurrences), default=0)
    if log.shape == "event log":
        noun = "failure" if events["event"].eq("failure").all() else "event"
        if not names_vehicles:
            return f"a log of {counted(len(events), noun)} with no vehicle"
        return f"a log of {counted(len(events), noun)} on {counted(len(log.fleet), 'vehicle')}"
    return {
        "life table": f"a table of the lives of {parts}",
        "batch list": f"a list of {parts}, each with its own dates",
        "recurrent table": f"{counted(repairs, 'repair')} of {counted(units, 'unit')}, by their ages",
        "fitting list": f"{counted(len(events), 'fitting')} of {parts}",
        "inspection counts": f"counts of {parts}, each inspected once",
        "cohort counts": f"counts of {parts}, followed from age to age",
        "totals by asset": f"totals of {counted(repairs, 'failure')} in time in service",
    }[log.shape]


def examples_of(log: FaultLog) -> list[str]:
    """Return up to three lives in words: the shortest and the longest that failed, and one that did not."""
    group = max(
        log.groups.values(),
        key=lambda own: len(own.recurrences.age if own.recurrences else own.lives),
        default=None,
    )
    if group is None:
        return []
    if repairs := group.recurrences:
        counts = np.bincount(repairs.unit, minlength=len(repairs.units))
        return [
            f"{name}: {counted(int(count), 'repair')} in {quantity(time, log.unit)}."
            for name, count, time in zip(
                repairs.units[:_EXAMPLES], counts, repairs.end - repairs.start, strict=False
            )
        ]
    order = np.argsort(group.lives.lower, kind="stable")
    failed, unfailed = (
        order[marks[order]].tolist() for marks in (~group.lives.suspended, group.lives.suspended)
    )
    chosen = [*failed[:1], *failed[-1:], *unfailed[-1:], *failed[len(failed) // 2 :][:1], *unfailed[:1]]
    return [_life_in_words(log, group, place) for place in list(dict.fromkeys(chosen))[:_EXAMPLES]]


def _life_in_words(log: FaultLog, group: Group, place: int) -> str:
    origin, lives = group.origins.iloc[place], group.lives
    lower, upper = (
        quantity(float(ages[place]), log.unit, 5)
        for ages in (lives.lower, np.nan_to_num(lives.upper, posinf=0))
    )
    who = "A part" if group.name == UNNAMED else group.name
    if lives.count[place] > 1:
        who = counted(lives.count[place], "part")
    who += f" on {origin['asset']}" * bool(origin["asset"])
    if log.shape == "event log" and origin["opened_by"] >= 0:
        who += f", fitted on {day(log.events['date'].iloc[origin['opened_by']].date())},"
    if lives.suspended[place]:
        end = f"had not failed at {lower}"
    elif lives.exact[place]:
        end = f"failed at {lower}"
    else:
        end = f"failed between {lower} and {upper}" if lives.lower[place] else f"had failed by {upper}"
    row = f" (row {log.events['row'].iloc[origin['closed_by']]})" if origin["closed_by"] >= 0 else ""
    return f"{who} {end}{row}."
