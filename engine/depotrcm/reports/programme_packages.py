"""The programme's packages: the ladder, what it costs, its Gantt charts and a job card for each."""

import math
from collections.abc import Sequence

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.exhibits import Axis, Bars, Cell, Column, Exhibit, Gantt, Note, Section, Table, Tone
from depotrcm.base.figures import counted, exact, figure, percent
from depotrcm.project.assurance.revisions import Programme
from depotrcm.rcm.packages import Package, ladder_warnings
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.reports.paper import EntryColumn, SignedSection, TitleBlock
from depotrcm.reports.programme_tasks import NO_ZONE, columns

_MOST_MARKS = 100
_CARD_SIGNATURES = ("Vehicle", "Odometer", "Date", "Done by", "Checked by")


def package_table(programme: Programme) -> Table:
    tolerant = any(package.tolerance for package in programme.packages)
    rows = [
        (
            p.name, p.km, p.days, ", ".join(p.includes), len(p.tasks), p.hours or None, p.resource,
            ", ".join(["SSI"] * p.safety + ["statutory"] * p.statutory), *[p.tolerance] * tolerant,
        )
        for p in programme.packages
    ]  # fmt: skip
    titles = [
        Column("Package"),
        Column("Every, km", 7),
        Column("Every, days", 5),
        *columns("Includes", "Own tasks"),
    ]
    titles += [Column("Hours a visit", places=2), *columns("Resource", "Work in it")]
    return Table("Packages", titles + [Column("Tolerance", percent=True)] * tolerant, rows)


def packaging_cost(programme: Programme) -> tuple[list[Note], Table]:
    """Return what the ladder adds, in words, and the tasks that it moves, the most costly first."""
    ladder, moves, times = programme.ladder, [], 0.0
    for package in programme.packages:
        for entry in package.tasks:
            times += ladder.times_a_year(entry.task.assigned)
            if added := ladder.added_a_year(entry.task.assigned, package.interval):
                moves.append((added * (entry.task.hours or 0), added, entry, package))
    moves.sort(key=lambda move: move[:2], reverse=True)
    rows = [
        (
            e.number,
            e.item_name,
            e.task.description,
            str(e.task.assigned),
            p.name,
            str(p.interval),
            added,
            hours or None,
        )
        for hours, added, e, p in moves
    ]
    titles = columns("No.", "Item", "Task", "Assigned", "Package", "Done every")
    table = Table(
        "Tasks moved to a shorter interval",
        [*titles, Column("Extra times a year", 3), Column("Extra hours a year", 3)],
        rows,
    )
    text = "Every task is done at its own interval, so the packages add no work."
    if moves:
        hours, added = sum(move[0] for move in moves), sum(move[1] for move in moves)
        untimed = sum(not move[0] for move in moves)
        text = (
            f"The packages move {counted(len(moves), 'task')} to a shorter interval. At {exact(ladder.km_per_day)} km "
            f"a day, a vehicle gets {figure(added)} more tasks a year ({percent(added / times, 2)} more)"
        )
        text += f", taking {'at least ' * bool(untimed)}{figure(hours)} hours." if hours else "."
    warnings = [Note(warning, "warning") for warning in ladder_warnings(programme.packages, ladder)]
    if wasted := sum(added > ladder.times_a_year(e.task.assigned) for _, added, e, _ in moves):
        advice = (
            f"For {counted(wasted, 'task')} the work is more than doubled. A further package would save it."
        )
        warnings.append(Note(advice, "warning"))
    return [Note(text, "lead"), *warnings], table


def package_exhibits(programme: Programme) -> list[Exhibit]:
    notes, moves = packaging_cost(programme)
    return [*notes, package_table(programme), *[moves] * bool(moves.rows)]


def gantts(programme: Programme) -> list[Gantt]:
    """Return the visits over one round of the longest package, by package and by zone.

    The axis is distance, unless no package has one. Times are placed by the usual daily distance.
    """
    packages, ladder = [package for package in programme.packages if package.tasks], programme.ladder
    if not packages:
        return []
    by_distance = any(package.km for package in packages)
    steps = {
        p.name: ladder.days_between(p.interval) * (ladder.km_per_day if by_distance else 1) for p in packages
    }
    end = max(steps.values()) * (1 if len(packages) > 1 else 4)
    timed = any(not (p.km and math.isclose(p.km, steps[p.name])) for p in packages)
    title = (
        "Distance, km" + f" (at {exact(ladder.km_per_day)} km a day)" * timed if by_distance else "Time, days"
    )
    axis = Axis(title, (0.0, end * 1.02))
    marks = {name: _marks(step, end) for name, step in steps.items()}
    zones = sorted(
        {entry.zone or NO_ZONE for package in packages for entry in package.tasks}, key=str.casefold
    )
    by_package, by_zone, within = [], [], []
    for row, package in enumerate(packages):
        tone, at = Tone.nth(row % (len(Tone) - 1)), marks[package.name]
        rows = sorted(map(zones.index, {entry.zone or NO_ZONE for entry in package.tasks}))
        if at is None:
            by_package.append(Bars(f"{package.name}, throughout", [row], [0], [end], "shaded", tone))
            by_zone.append(
                Bars(f"{package.name}, throughout", rows, [0] * len(rows), [end] * len(rows), "shaded", tone)
            )
            continue
        longer = [m for p in packages if package.name in p.includes and (m := marks[p.name]) is not None]
        inside = np.isclose(at[:, None], np.concatenate([[], *longer])[None, :]).any(axis=1)
        by_package.append(_visits(package, [row], at[~inside], tone))
        by_zone.append(_visits(package, rows, at, tone))
        within += [(row, position) for position in at[inside].tolist()]
    places = [position for _, position in within]
    by_package.append(
        Bars("Done within a longer package", [row for row, _ in within], places, places, "hollow", Tone.GREY)
    )
    names = [f"{package.name}: {package.interval}" for package in packages]
    return [
        Gantt("Visits by package", axis, names, by_package),
        Gantt("Visits by zone", axis, zones, by_zone),
    ]


def _marks(step: float, end: float) -> Floats | None:
    """Return the positions of a package's visits, or None where they are too many to tell apart."""
    return step * np.arange(1.0, math.floor(end / step + 1e-9) + 1) if end / step <= _MOST_MARKS else None


def _visits(package: Package, rows: Sequence[int], at: Floats, tone: Tone) -> Bars:
    positions = np.tile(at, len(rows))
    return Bars(f"Package {package.name}", np.repeat(rows, len(at)), positions, positions, tone=tone)


def job_cards(programme: Programme, facts: tuple[str, ...]) -> list[Section]:
    """Return a card for each package, with the tasks of those that it includes, zone by zone."""
    titles = columns("Zone", "No.", "Item", "Quantity", "Class", "Task", "From")
    headings = [
        *titles,
        Column("Hours", places=2),
        EntryColumn("Result or reading", width=28),
        EntryColumn("Initials", width=10),
    ]
    cards: list[Section] = []
    for package in programme.packages:
        visit = [
            (e, p.name)
            for p in programme.packages
            if p.name in (package.name, *package.includes)
            for e in p.tasks
        ]
        visit.sort(
            key=lambda pair: (pair[0].zone.casefold(), [int(n) for n in pair[0].number.split(".") if n])
        )
        rows: list[Sequence[Cell]] = [
            (
                e.zone, e.number, e.item_name, e.item.quantity if e.item else None, e.class_name,
                _instruction(e), source, e.task.hours, None, None,
            )
            for e, source in visit
        ]  # fmt: skip
        title = f"Job card {package.name}: every {package.interval}" + ", whichever comes first" * bool(
            package.km and package.days
        )
        own = [f"Includes {', '.join(package.includes)}"] * bool(package.includes)
        own += [counted(round(package.hours, 2), "hour")] * bool(package.hours) + [package.resource] * bool(
            package.resource
        )
        if rows:
            block = TitleBlock(title, (*facts, *own), _CARD_SIGNATURES)
            cards.append(SignedSection(f"Job card {package.name}", [Table("Tasks", headings, rows)], block))
    return cards


def _instruction(entry: ProgrammeTask) -> str:
    task = entry.task
    given = {"Limits": task.limits, "Accept if": task.criteria}
    lines = (f"{name}: {text}" for name, text in given.items() if text)
    return "\n".join([task.description + f" ({task.statute})" * entry.statutory, *lines])
