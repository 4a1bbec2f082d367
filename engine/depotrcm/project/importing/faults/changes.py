"""What next month's copy of a book says beyond its rows: vehicles that came or went, odometers, and new names."""

from collections import Counter
from collections.abc import Iterator

from depotrcm.base.figures import counted, day, some
from depotrcm.base.progress import Progress
from depotrcm.records.fact_ids import Identified
from depotrcm.records.facts import Facts
from depotrcm.records.faults import ImportOptions, fleet_in
from depotrcm.tables import Comparison, Copy, Correction, Layout, TableOptions, compare, key_of

_MOST_NAMED = 6


def fleet_news(old: Facts, new: Identified, before: ImportOptions, now: ImportOptions) -> Iterator[str]:
    old_fleet, new_fleet = fleet_in(old), fleet_in(new.facts)
    if old_fleet.empty or new_fleet.empty:
        return
    was, withdrawn = old_fleet["withdrawn"].reindex(new_fleet.index), new_fleet["withdrawn"]
    gone = withdrawn[withdrawn.notna() & (withdrawn != was)]
    said = {
        "Withdrawn": [f"{name} on {day(when.date())}" for name, when in gone.items()],
        "In service again": list(withdrawn.index[withdrawn.isna() & was.notna()]),
        "New in the fleet": list(new_fleet.index.difference(old_fleet.index)),
        "No longer in the fleet": list(old_fleet.index.difference(new_fleet.index)),
        "Odometer replaced": [
            name
            for name, replaced in now.odometer_replaced.items()
            if replaced and not before.odometer_replaced.get(name)
        ],
    }
    yield from (f"{title}: {some(names)}." for title, names in said.items() if names)
    if len(fresh := new.added.get("odometers", ())):
        read = sorted(set(new.facts.tables["odometers"]["asset"].spelt(fresh)))
        named = some(read) if len(read) <= _MOST_NAMED else counted(len(read), "vehicle")
        yield f"New odometer readings for {named}."


def renamed_components(compared: Comparison) -> dict[str, str]:
    """Return the earlier name of each component whose rows now all carry a name that is new to the book."""
    old, new = (copy.rows.names("component") for copy in (compared.old, compared.new))
    had, has = set(map(key_of, old.labels)), set(map(key_of, new.labels))
    rows = old.counts(compared.old.rows.used)
    pairs = Counter(zip(old.spelt(compared.changed[0]), new.spelt(compared.changed[1]), strict=True))
    return {
        now: was
        for (was, now), count in pairs.items()
        if key_of(was) not in has and key_of(now) not in had and count > rows.get(was, 0) / 2
    }


def companion_corrections(
    old: Layout[TableOptions], new: Layout[TableOptions], progress: Progress
) -> tuple[list[Correction], list[Correction]]:
    """Return the corrections of the companion sheets at their new rows, and those that have lost their purpose."""
    kept, dropped = list[Correction](), list[Correction]()
    corrected = {fix.sheet for fix in old.options.corrections}
    for use in dict.fromkeys(sheet.use for sheet in old.sheets if sheet.name in corrected):
        if use not in (old.kind.name, "skip"):
            before = Copy(old, progress, use)
            if new.used_for(use):
                moved, lost = compare(before, Copy(new, progress, use), key="asset").moved_corrections()
            else:
                moved, lost = (), before.corrections
            kept += moved
            dropped += lost
    return kept, dropped
