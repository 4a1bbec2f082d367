"""Rows of a log that are not what they seem: orders never done, rows of no vehicle, and one event written twice."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.figures import counted, percent, some
from depotrcm.records.faults.checks.look import question
from depotrcm.records.faults.clues import is_just, order_progress, says
from depotrcm.records.faults.options import ImportOptions
from depotrcm.tables import Names, Rows, SheetTable, TableColumn, key_of, word_meanings

_FAR_MORE, _USUAL_ROWS = 3, 5
_SOON_DAYS, _AT_ONCE_DAYS = 7, 2


def set_aside_undone(rows: Rows, options: ImportOptions) -> None:
    """Set aside the orders that were cancelled, and the planned ones that are not finished.

    A fault has happened even though its order is still open.
    """
    if "progress" not in rows:
        return
    status = rows.names("progress")
    said = np.array([order_progress(word) or "" for word in status.labels])[status.codes]
    rows.set_aside(
        said == "cancelled", lambda at: f"The order was cancelled ({status[at]:.30}).", doubt=False
    )
    rows.set_aside(
        (said == "open") & ~_are_faults(rows, options),
        lambda at: f"The order is not finished ({status[at]:.30}).",
        doubt=False,
    )
    if unknown := status.counts(rows.used & (said == "")):
        words = ", ".join(f'"{word:.30}"' for word in list(unknown)[:5])
        rows.warnings.append(
            f"{rows.header('progress')}: orders with {words} are taken as done. If they are not, leave them "
            "out (--exclude)."
        )


def _are_faults(rows: Rows, options: ImportOptions) -> Mask:
    words, meanings = word_meanings(rows, "event", "event log", options)
    is_fault = [meanings.get(word) in ("failure", "repair") for word in words.labels]
    return np.asarray(np.array(is_fault)[words.codes])


def set_aside_tickets_twice(rows: Rows, day: Floats, names: dict[str, Names]) -> None:
    """A ticket that stands on two sheets counts once, even where their other columns differ."""
    if len(rows.parts) < 2:
        return
    tickets = Names.of(*rows.gathered(_ticket_column).labels())
    places = np.flatnonzero(rows.used & (tickets.codes > 0))
    alike = [
        tickets.codes,
        np.floor(day),
        *(names[role].codes for role in ("asset", "component", "position")),
    ]
    first = pd.Series(places).groupby([values[places] for values in alike]).transform("min")
    earlier = np.arange(len(rows))
    earlier[places] = first.to_numpy(np.intp)
    rows.set_aside(
        rows.part_of[earlier] != rows.part_of,
        lambda place: f"It is a duplicate of {rows.name_of(earlier[place])}.",
        doubt=False,
    )


def _ticket_column(sheet: SheetTable) -> TableColumn | None:
    for column in sheet.unused:
        is_unique = len(column.counts) == len(column.sample) and not column.is_running_number
        if is_unique and (says(column.header, "order") or is_just(column.header, "identifier")):
            return column
    return None


def set_aside_no_vehicle(rows: Rows, assets: Names) -> None:
    """Set aside the rows whose vehicle only says that it is not known."""
    counts = assets.counts(rows.used)
    for name in sorted(counts, key=lambda name: -counts[name])[:20] if len(counts) > 1 else ():
        others = [count for other, count in counts.items() if other != name]
        stands_out = counts[name] > _FAR_MORE * float(np.quantile(others, 0.9))
        filler = key_of(name) in ("0", "-1") or (len(name) > 2 and set(name) == {"9"})
        alone = key_of(name) == "0" and not any(key_of(other) in ("1", "2") for other in counts)
        if is_just(name, "no_vehicle") or (filler and (stands_out or alone)):
            rows.set_aside(assets.among([name]) == 0, f'"{name}" is taken as no vehicle.')
            rows.warnings.append(
                f'{rows.header("asset")}: "{name}", in {counted(counts[name], "row")}, is taken as no '
                "vehicle. If it is one, "
                "list it on a sheet of the fleet, or give it another name (--merge)."
            )
        elif stands_out and len(others) >= 3 and counts[name] > max(sum(others) / 2, 15):
            share = percent(counts[name] / sum(counts.values()), 2)
            rows.warnings.append(
                f'"{name}" has {share} of the rows. If it is not one vehicle, leave it out (--exclude).'
            )


def warn_of_lone_vehicles(rows: Rows, assets: Names) -> None:
    """A mistyped name becomes a vehicle that has run without a fault ever since, which lengthens every life."""
    counts = assets.counts(rows.used)
    lone, usual = [name for name in counts if counts[name] == 1], int(np.median([*counts.values()] or [0]))
    if lone and usual >= _USUAL_ROWS:
        rows.warnings.append(
            f"Most vehicles have {usual} rows or more, but only one names {some(lone)}. If that is a slip, correct "
            "or merge it (--merge): it counts as a vehicle that has run without a fault since."
        )


def with_failures_marked(rows: Rows, options: ImportOptions, day: Floats, names: dict[str, Names]) -> Names:
    """Return the events, where one sheet lists all replacements and another the failures among them."""
    event = names["event"]
    plain = [place for place, part in enumerate(rows.parts) if "event" not in part.sheet.roles]
    if len(plain) < 2 or options.failures_on == "":
        return event
    keys = pd.util.hash_pandas_object(
        pd.DataFrame(
            {"day": np.floor(day), **{role: names[role].codes for role in ("asset", "component", "position")}}
        ),
        index=False,
    ).to_numpy()
    told = [
        place for place in plain if key_of(rows.parts[place].sheet.name) == key_of(options.failures_on or "")
    ]
    if not told:
        _ask_of_two_logs(rows, plain, day, keys)
        return event
    failures = np.isin(rows.part_of, told) & rows.used
    others = np.isin(rows.part_of, plain) & ~np.isin(rows.part_of, told)
    listed_in = rows.parts[told[0]].label
    rows.set_aside(
        others & np.isin(keys, keys[failures]), f"It is also in {listed_in}, as a failure.", doubt=False
    )
    rows.warnings.append(
        f"The rows of {listed_in} are taken as failures, and the others as planned replacements."
    )
    labels = list(dict.fromkeys([*event.labels, "replacement"]))
    return Names(np.where(others, labels.index("replacement"), event.codes), labels)


def _ask_of_two_logs(rows: Rows, plain: Collection[int], day: Floats, keys: np.ndarray) -> None:
    places = {part: np.flatnonzero(rows.used & (rows.part_of == part)) for part in plain}
    spans = {part: (day[own].min(), day[own].max()) for part, own in places.items() if len(own) > 1}
    for few, (first, last) in spans.items():
        for many in (
            part
            for part, span in spans.items()
            if len(places[part]) > len(places[few]) and span[0] <= last and span[1] >= first
        ):
            meanwhile = places[many][(day[places[many]] >= first) & (day[places[many]] <= last)]
            among = np.isin(keys[places[few]], keys[meanwhile]).mean() >= 0.7
            if among and np.isin(keys[meanwhile], keys[places[few]], invert=True).mean() >= 0.2:
                part, whole = rows.parts[few], rows.parts[many]
                raise question(
                    f"The rows of {part.label} are also in {whole.label}, among others. Are they the failures among "
                    "all its replacements?",
                    {
                        "Yes: the others were planned": {"failures_on": part.sheet.name},
                        "No: every row is a failure": {"failures_on": ""},
                    },
                )


def join_follow_ups(
    rows: Rows, name: str, pairs: tuple[Places, Places], day: Floats, options: ImportOptions
) -> list[str]:
    """Join, or name, the failures that come within days of the last in their slot, where lives last months."""
    before, after = pairs
    gaps, marked = np.floor(day[after]) - np.floor(day[before]), np.zeros(len(rows), dtype=bool)
    if options.join_within is not None:
        earlier = dict(zip(after.tolist(), before.tolist(), strict=True)) if options.join_within else {}
        marked[after[(gaps <= options.join_within) & (options.join_within > 0)]] = True
        rows.set_aside(marked, lambda place: f"It follows up {rows.name_of(earlier[place])}.", doubt=False)
        return []
    soon = gaps <= _SOON_DAYS
    if soon.sum() < 2 or soon.all() or (usual := float(np.median(gaps[~soon]))) < 8 * _SOON_DAYS:
        return []
    # Where early failures are real, more of them follow in the next weeks.
    if (~soon & (gaps < usual / 4)).sum() > soon.sum() / 3 or soon.mean() < 0.05:
        return []
    marked[after[soon]] = True
    within = max(int(gaps[soon].max()), 1)
    said = (
        f"{counted(int(soon.sum()), 'failure')} came within {counted(within, 'day')} of the one before, where "
        f"{counted(round(usual), 'day')} is usual ({rows.listed(marked)})."
    )
    # Repairs that do not hold fail over some days. Only rows that all come at once are worth a question.
    if soon.sum() < 3 or soon.mean() < 0.2 or within > _AT_ONCE_DAYS:
        return [
            f"{said} If they are follow-up orders for the same fault, join them (--join-within {within})."
        ]
    raise question(
        f"{rows.source}, {name}: {said} Are they follow-up orders for the same fault?",
        {"Yes: join them": {"join_within": within}, "No: the new parts failed": {"join_within": 0}},
    )
