"""A fault log at a glance: its summary, which faults matter most, and what happened to each vehicle."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from depotrcm.base.exhibits import Axis, Bars, Cell, Column, Gantt, Table, Tone
from depotrcm.base.figures import counted, day, exact, figure, percent
from depotrcm.records.faults.log import FaultLog
from depotrcm.tables import without_flags

Weight = Literal["count", "downtime", "cost"]
Subject = Literal["component", "asset", "mode"]
WEIGHTS: dict[Weight, str] = {"count": "Faults", "downtime": "Downtime", "cost": "Cost"}
SUBJECTS: dict[Subject, str] = {"component": "Component", "asset": "Vehicle", "mode": "Failure mode"}
_MARKS = {
    "inspection": ("Inspection", Tone.GREY), "repair": ("Repair", Tone.ORANGE),
    "replacement": ("Planned replacement", Tone.BLUE), "failure": ("Failure", Tone.RED),
}  # fmt: skip
_MOST_BARS = 25


def summary_of(log: FaultLog) -> str:
    from_rows = log.events["row"].to_numpy() > 0
    used, said = int(from_rows.sum()), []
    if read := used + len(log.set_aside):
        said.append(
            f"{log.shape.capitalize()}: {counted(read, 'row')} read, {exact(used)} used "
            f"and {exact(len(log.set_aside))} set aside."
        )
    if not from_rows.all():
        renewals = int(log.events["event"][~from_rows].eq("replacement").sum())
        typed = len(from_rows) - used - renewals
        further = {"typed fault": typed, "recorded renewal": renewals}
        said.append(" and ".join(counted(number, noun) for noun, number in further.items() if number) + ".")
    return " ".join(said)


def components_table(log: FaultLog) -> Table:
    """Return what each component has to be fitted to, with its notes in the last column."""
    groups = log.groups.values()
    columns: dict[str, list[Cell]] = {
        "Component": list(log.groups),
        "Failures": [None if group.recurrences else group.lives.failures for group in groups],
        "Suspensions": [None if group.recurrences else group.lives.suspensions for group in groups],
        "Recurrent events": [len(group.recurrences.age) if group.recurrences else None for group in groups],
        "Notes": [without_flags(" ".join(group.warnings)) for group in groups],
    }
    shown = {title: cells for title, cells in columns.items() if any(cell is not None for cell in cells)}
    return Table("Components", list(map(Column, shown)), list(zip(*shown.values(), strict=True)))


def offered(log: FaultLog) -> tuple[list[Subject], list[Weight]]:
    """Return what the log's faults can be ranked for, and by."""
    events = log.events
    subjects = [subject for subject in SUBJECTS if subject in events and events[subject].ne("").any()]
    subjects.sort(key=lambda subject: subject == "component" and len(log.groups) == 1)
    return subjects, [
        weight for weight in WEIGHTS if weight == "count" or (weight in events and events[weight].gt(0).any())
    ]


@dataclass(frozen=True)
class Pareto:
    """The totals of the failures and repairs, largest first. Planned work is not counted."""

    subject: Subject
    weight: Weight
    names: list[str]
    totals: list[float]

    @property
    def shares(self) -> list[float]:
        whole = sum(self.totals)
        return [total / whole for total in self.totals]

    @property
    def headline(self) -> str:
        what = WEIGHTS[self.weight].lower()
        if not self.names:
            return f"The log shows no {what}."
        cumulative = np.cumsum(self.shares)
        few = int(np.searchsorted(cumulative, 0.8 - 1e-9)) + 1
        who = (
            ", ".join(self.names[:few])
            if few <= 3
            else f"{few} of {counted(len(self.names), SUBJECTS[self.subject].lower())}"
        )
        return f"{who}: {percent(cumulative[few - 1], 2)} of the {what}."

    def table(self) -> Table:
        shares = [Column(title, places=1, percent=True) for title in ("Share", "Cumulative share")]
        rows = zip(self.names, self.totals, self.shares, np.cumsum(self.shares).tolist(), strict=True)
        columns = [
            Column(SUBJECTS[self.subject]),
            Column(WEIGHTS[self.weight], places=int(self.weight == "downtime")),
            *shares,
        ]
        return Table(f"{WEIGHTS[self.weight]} by {SUBJECTS[self.subject].lower()}", columns, list(rows))

    def chart(self) -> Gantt:
        """Return the shares as horizontal bars, so that long names stay readable."""
        names, totals, shares = self.names[:_MOST_BARS], self.totals[:_MOST_BARS], self.shares[:_MOST_BARS]
        if rest := len(self.names) - len(names):
            names, totals, shares = (
                [*names, f"{rest:,} others"],
                [*totals, sum(self.totals[_MOST_BARS:])],
                [*shares, 1 - sum(shares)],
            )
        rows, cumulative = range(len(names)), np.cumsum(shares)
        layers = [
            Bars(
                "Share",
                rows,
                np.zeros(len(names)),
                shares,
                detail=lambda at: f"{figure(totals[at], 6)} ({percent(shares[at])})",
            ),
            Bars(
                "Cumulative share",
                rows,
                cumulative,
                cumulative,
                "tick",
                Tone.ORANGE,
                lambda at: percent(cumulative[at]),
                joined=True,
            ),
        ]
        axis = Axis(f"Share of the {WEIGHTS[self.weight].lower()}", (0.0, 1.0), percent=True)
        return Gantt(self.table().title, axis, names, layers)


def pareto(log: FaultLog, subject: Subject, weight: Weight) -> Pareto:
    events = log.events
    faults = np.ones(len(events), dtype=bool)
    for column, others in (("event", ["replacement", "inspection", "end"]), ("status", ["suspension"])):
        faults &= ~events[column].isin(others).to_numpy() if column in events else True
    if "to" in events and "status" not in events:
        faults &= (
            events.reindex(columns=["to", "life"]).notna().any(axis=1).to_numpy()
            | events.reindex(columns=["from"])["from"].isna().to_numpy()
        )
    amounts = events[weight] if weight in events else pd.Series(1.0, events.index)
    totals = amounts.fillna(float(weight == "count"))[faults].groupby(events[subject][faults]).sum()
    totals = totals[totals > 0].sort_values(ascending=False, kind="stable")
    return Pareto(
        subject, weight, [str(name) or "Not stated" for name in totals.index], totals.astype(float).tolist()
    )


def timeline(log: FaultLog, component: str | None = None) -> Gantt:
    """Return a row for each vehicle of an event log: when it was observed, and its events."""
    events, fleet = log.events, log.fleet
    origin = pd.Timestamp(min(fleet["in_service"].min(), events["date"].min())).normalize()
    start: date = origin.date()

    def days(dates: "pd.Series[pd.Timestamp]") -> np.ndarray:
        return np.asarray((dates - origin) / pd.Timedelta(days=1), dtype=float)

    when, rows = days(events["date"]), fleet.index.get_indexer(pd.Index(events["asset"]))
    shown = (rows >= 0) & (events["component"].eq(component).to_numpy() if component else True)
    begins, ends = np.nan_to_num(days(fleet["in_service"])), np.nan_to_num(days(fleet["until"]))
    layers = [Bars("Observed", np.arange(len(fleet)), begins, ends, "shaded", Tone.SKY)]
    for kind, (name, tone) in _MARKS.items():
        places = np.flatnonzero(shown & events["event"].eq(kind).to_numpy())

        def detail(index: int, places: np.ndarray = places) -> str:
            event = events.iloc[int(places[index])]
            part = f"{event['component']} {event['position']}".strip()
            return (
                (
                    f"{day(start + timedelta(days=when[places[index]]))}: "
                    f"{part}\n{event['description']}\n{event['sheet']}, row {event['row']}"
                )
                .replace("\n\n", "\n")
                .removesuffix(", row 0")
            )

        layers.append(Bars(name, rows[places], when[places], when[places], "tick", tone, detail))
    axis = Axis("Date", (0.0, max(float(ends.max()), float(when.max()), 1.0)), start=start)
    return Gantt(
        f"Events by vehicle: {component or 'all components'}", axis, list(map(str, fleet.index)), layers
    )
