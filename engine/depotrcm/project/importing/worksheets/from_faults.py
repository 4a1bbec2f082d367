"""Starting the worksheet from the fault book: its components and how they failed, worst first."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from depotrcm.base.figures import counted, day, figure, percent
from depotrcm.project.history.faults import fault_log
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.items import FailureMode, Function, Item
from depotrcm.rcm.worksheet import Worksheet, number_after
from depotrcm.records.faults import FaultLog, Group
from depotrcm.tables import key_of

IN_THE_BOOK = "In the fault book"
_NOT_STATED, _OTHERS = "Failure not described", "Other failures"
_MOST_MODES, _LEAST_COVERED = 8, 0.6


@dataclass(frozen=True)
class Tally:
    """`cost` and `downtime` are totals of the faults that give one, and None where none does."""

    name: str
    faults: int
    cost: float | None
    downtime: float | None
    costed: int

    def __str__(self) -> str:
        parts = [counted(self.faults, "fault")]
        if self.cost is not None:
            parts.append(
                f"cost {figure(self.cost, 6)}" + f" (given for {self.costed:,})" * (self.costed < self.faults)
            )
        if self.downtime is not None:
            parts.append(f"downtime {figure(self.downtime, 4)}")
        return ", ".join(parts)


@dataclass(frozen=True)
class Logged:
    """A component. `quantity` is the number on one vehicle, where the book shows it. `until` is its last date."""

    total: Tally
    quantity: int | None
    modes: tuple[Tally, ...]
    until: str


def logged_components(snapshot: Snapshot) -> list[Logged]:
    """Return the components by cost, downtime or faults: the first of these that nearly every fault gives."""
    if (log := fault_log(snapshot)) is None:
        return []
    faults = _faults(log)
    weight = next((key for key in ("cost", "downtime") if faults[key].notna().mean() >= 0.8), "faults")
    dates = log.events["date"].dropna() if "date" in log.events else ()
    until = f" to {day(max(dates).date())}" if len(dates) else ""

    def worst_first(tally: Tally) -> tuple[float, int]:
        return -(getattr(tally, weight) or 0), -tally.faults

    found = []
    by_component = dict(iter(faults.groupby("component", observed=True)))
    for name, group in log.groups.items():
        own = faults if len(log.groups) == 1 else by_component.get(name, faults.iloc[:0])
        modes = sorted(_modes(own), key=lambda mode: (mode.name == _OTHERS, worst_first(mode)))
        found.append(Logged(_tally(name, own), _quantity(log, group), tuple(modes), until))
    return sorted(found, key=lambda logged: worst_first(logged.total))


def item_for(sheet: Worksheet, component: str) -> Item | None:
    """Return the item that is linked to a component, or else the only unlinked one of its name."""
    linked = [item for item in sheet.walk() if item.component == component]
    named = [item for item in sheet.walk() if not item.component and key_of(item.name) == key_of(component)]
    return linked[0] if linked else named[0] if len(named) == 1 else None


def started(sheet: Worksheet, chosen: Iterable[Logged]) -> list[Item]:
    """Return a linked item for each component. One that is analysed already gains no mode, only fresh figures."""
    items, last = [], max((unit.number for unit in sheet.children(None)), default=0)
    for logged in chosen:
        name = logged.total.name
        if (item := item_for(sheet, name)) is None:
            last = number_after(last, None)
            item = Item(number=last, name=name, quantity=logged.quantity or 1)
        item = item.but(component=name, notes=_noted(item.notes, f"{logged.total}{logged.until}"))
        figures = {
            tally.name: f"{tally}{logged.until}, {percent(tally.faults / logged.total.faults, 2)} of the item's faults"
            for tally in logged.modes
        }
        if figures and not any(item.modes()):
            function = item.functions[-1] if item.functions else Function()
            modes = [FailureMode(name=mode) for mode in figures]
            item = item.but(functions=[*item.functions[:-1], function.but(modes=modes)])
        known = {key_of(mode): text for mode, text in figures.items()}
        for _, mode in item.modes():
            if text := known.get(key_of(mode.name)):
                item = item.with_mode(mode.but(notes=_noted(mode.notes, text)))
        items.append(item)
    return items


def history_in(notes: str) -> str:
    """Return what an item's or a mode's notes say of the fault book."""
    return next((line for line in notes.splitlines() if line.startswith(IN_THE_BOOK)), "")


def _noted(notes: str, figures: str) -> str:
    others = [line for line in notes.splitlines() if not line.startswith(IN_THE_BOOK)]
    return "\n".join([f"{IN_THE_BOOK}: {figures}", *others])


def _faults(log: FaultLog) -> pd.DataFrame:
    """Return the failures and repairs, without planned work and parts that are still running."""
    events = log.events.reindex(
        columns=["component", "mode", "description", "cost", "downtime", "count", "event", "status"]
    )
    failed = ~events["event"].isin(["replacement", "inspection", "end"]) & (events["status"] != "suspension")
    if "to" in log.events and "status" not in log.events:
        ages = log.events.reindex(columns=["from", "to", "life"])
        failed &= ages[["to", "life"]].notna().any(axis=1) | ages["from"].isna()
    return events[failed].assign(count=lambda faults: faults["count"].fillna(1))


def _tally(name: str, faults: pd.DataFrame) -> Tally:
    cost, downtime = (
        float(faults[key].sum()) if faults[key].notna().any() else None for key in ("cost", "downtime")
    )
    return Tally(
        name, int(faults["count"].sum()), cost, downtime, int(faults["count"][faults["cost"].notna()].sum())
    )


def _modes(faults: pd.DataFrame) -> list[Tally]:
    """Return the commonest modes. Descriptions stand for them where the same few are written again and again."""
    for column in ("mode", "description"):
        texts = faults[column].astype(object).fillna("").astype(str)
        keys = texts.map({text: key_of(text) for text in texts.unique()})
        counts = faults["count"].groupby(keys).sum().drop("", errors="ignore")
        common = counts[counts > (column == "description")].nlargest(_MOST_MODES)
        if len(common) and (column == "mode" or common.sum() >= _LEAST_COVERED * counts.sum()):
            spelt = {key: str(texts[keys == key].mode().iloc[0]) for key in common.index}
            named = [_tally(text[:1].upper() + text[1:], faults[keys == key]) for key, text in spelt.items()]
            rest = faults[~keys.isin(common.index)]
            return named + [_tally(_OTHERS, rest)] * bool(len(rest))
    return [_tally(_NOT_STATED, faults)] * bool(len(faults))


def _quantity(log: FaultLog, group: Group) -> int | None:
    """Return the number of parts that most vehicles carry at the end of an event log."""
    if log.shape != "event log" or not len(group.origins):
        return None
    fitted = group.origins[group.origins["running"].astype(bool)]["asset"].astype(str).value_counts()
    return int(fitted.mode().max()) if len(fitted) else None
