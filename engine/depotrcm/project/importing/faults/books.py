"""Importing a fault book into a project that may already hold an earlier copy of it, or other books."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from depotrcm.base.figures import exact
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.project.history.books import BOOKS, FAULT_SHELF, FaultBook, RowChange, book_facts, books
from depotrcm.project.history.faults import fault_log, is_own_fault_book
from depotrcm.project.importing.faults.changes import companion_corrections, fleet_news, renamed_components
from depotrcm.project.importing.faults.copies import already_there, earlier_copy, same_fleet
from depotrcm.project.importing.planned import Placing, PlannedImport, row_changes, update_report
from depotrcm.project.importing.shelves import (
    compared_with_each,
    earlier_reading,
    read_into_facts,
    unused_book_name,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.faults import (
    FAULTS,
    FaultLog,
    ImportOptions,
    components_table,
    examples_of,
    summary_of,
    with_stated_period,
)
from depotrcm.tables import (
    Book,
    Comparison,
    Layout,
    TableOptions,
    find_layout,
    key_of,
)

# The last book of a fleet gives these for all its books, so a further book starts from them.
SHARED_OPTIONS = (
    "unit", "records_from", "original_parts", "recurrent", "words", "rules", "merges", "per_vehicle",
    "odometer_replaced", "accept_set_aside", "keep_silent_years",
)  # fmt: skip

# Shared too, but 0 and an empty name are answers.
_ANSWERS = ("join_within", "failures_on")


@dataclass(frozen=True, eq=False, kw_only=True)
class FaultImport(PlannedImport):
    """`log` is the project's whole log once `edit` is applied."""

    log: FaultLog

    @classmethod
    def of(
        cls, snapshot: Snapshot, edit: Edit, report: str = "", changes: tuple[RowChange, ...] = ()
    ) -> "FaultImport":
        log = fault_log(snapshot.after(edit.changes))
        assert log
        notes = [
            (f"{name}: {note}", note == g.warnings[-1])
            for name, g in log.groups.items()
            for note in g.warnings
        ]
        shown = [note for note, last in notes if last and len(log.groups) <= 3]
        warnings, own = [*log.warnings, *shown], [note for note, _ in notes if note not in shown]
        return cls(
            edit, summary_of(log), components_table(log), log.set_aside, warnings, report, changes, log=log,
            notes=own, reading=log.read_as.sentence, examples=examples_of(log),
        )  # fmt: skip


def remembered_options(snapshot: Snapshot, book: Book) -> ImportOptions:
    """Return what the user settled for the most recent book with the same headers."""
    if (earlier := earlier_reading(snapshot, FAULT_SHELF, book)) is None:
        return ImportOptions()
    stored, layout = earlier
    options: ImportOptions = layout.options
    # A longer copy must not tip the checks of its values into another reading.
    same_headers = set(map(key_of, layout.headers)) == set(map(key_of, stored.headers))
    tipped = same_headers and stored.shape and layout.shape != stored.shape
    return options.but(
        shape=stored.shape if tipped else options.shape,
        survivors=options.survivors if stored.name == book.name else {},
    )


def import_book(snapshot: Snapshot, book: Book, options: ImportOptions, progress: Progress) -> Edit:
    """Return the edit that adds `book` to the project, or brings an earlier copy of it up to date."""
    return plan_import(snapshot, book, options, progress).edit


def plan_import(
    snapshot: Snapshot, book: Book, options: ImportOptions, progress: Progress, placing: Placing | None = None
) -> FaultImport:
    """Return what importing `book` would do. It replaces all the project's books only if `placing` says so."""
    if placing is None and is_own_fault_book(snapshot, book):
        report = f"{book.name} was exported from this project, and has nothing new."
        return FaultImport.of(snapshot, Edit(f"Import {book.name}"), report)
    options = with_stated_period(book, options)
    layout, held = find_layout(FAULTS, book, options, progress), books(snapshot)
    layout.confirm()
    edit, order = Edit(f"Import {book.name}"), max((stored.order + 1 for stored in held.values()), default=0)
    compared = compared_with_each(snapshot, FAULT_SHELF, layout, progress)
    earlier = None if placing == "add" else earlier_copy(compared, held, layout, ask=placing is None)
    gone = [key for key in held if key != earlier] if placing == "replace" else []
    kept = {key: stored for key, stored in held.items() if key != earlier and key not in gone}
    for key in gone:
        edit.delete(BOOKS, key)
    stored = FaultBook(
        name=unused_book_name(book.name, kept.values()), cells="", options=options, order=order,
        fleet=order, headers=tuple(layout.headers), shape=layout.shape,
    )  # fmt: skip
    if earlier:
        stored = _updating(stored, held[earlier], compared[earlier], layout, progress)
    else:
        stored = _added(stored, kept, compared, layout)
    if gone:
        replaced = ", ".join(held[key].name for key in gone)
        stored = stored.but(report=f"{book.name} replaces {replaced}. {stored.report}".strip())
    if (
        stored.options.unit is None
        and (earlier or stored.fleet != order)
        and (unit := _calendar_unit(snapshot, layout))
    ):
        stored = stored.but(options=stored.options.but(unit=unit))
    progress.report(0.15, "Storing the cells")
    stored = stored.but(cells=FAULT_SHELF.put_cells(edit, replace(book, name=stored.name)))
    share_options(edit, kept, stored)
    key = earlier or f"book {order}"
    fleets = {stored.fleet, *(held[key].fleet for key in gone)}
    changes = read_into_facts(
        snapshot, FAULT_SHELF, edit.put(BOOKS, key, stored), fleets, progress.part(0.3, 1)
    )
    said = [stored.report]
    for old, new in changes.fleets:
        if old and layout.shape == "event log" and "observed" in new.facts.about:
            was = next(own.options for own in held.values() if own.fleet == stored.fleet)
            said += fleet_news(old, new, was, stored.options)
    if changes.strikes_any:
        said.append(changes.report)
    stored = stored.but(report=" ".join(said))
    planned = FaultImport.of(snapshot, edit.put(BOOKS, key, stored), stored.report, stored.changes)
    return _with_offers(planned, stored)


def _updating(
    new: FaultBook, old: FaultBook, compared: Comparison, layout: Layout[TableOptions], progress: Progress
) -> FaultBook:
    """Return the book in the place of its earlier copy, with that one's corrections."""
    corrections, dropped = compared.moved_corrections()
    earlier = replace(compared.old.rows.parts[0].layout, options=old.options)
    beside, lost = companion_corrections(earlier, layout, progress)
    read_alike = (new.options.shape, new.options.columns) == (old.options.shape, old.options.columns)
    return new.but(
        unconfirmed=old.unconfirmed if read_alike else "",
        order=old.order,
        fleet=old.fleet,
        changes=row_changes(compared),
        report=update_report(old.name, compared, len(corrections) + len(beside), len(dropped) + len(lost)),
        options=new.options.but(corrections=(*corrections, *beside, *new.options.corrections)),
        renamed=old.renamed | renamed_components(compared),
    )


def _added(
    new: FaultBook,
    kept: dict[str, FaultBook],
    compared: dict[str, Comparison],
    layout: Layout[TableOptions],
) -> FaultBook:
    """Return the book as a further one: of a fleet that the project has, or beside the others."""
    others = [key for key in reversed(kept) if key in compared]
    if sibling := next((key for key in others if same_fleet(compared[key], layout)), None):
        options = _continuing(kept[sibling].options, new.options)
        report = f"{new.name} is added to the log of {kept[sibling].name}. {already_there(compared[sibling])}"
        return new.but(fleet=kept[sibling].fleet, options=options, report=report.strip())
    report = f"{new.name} is added beside {', '.join(stored.name for stored in kept.values())}." * bool(kept)
    for key in others:
        same, rows = len(compared[key].same[0]), len(compared[key].new.places)
        if same > rows / 2:
            share = "Every row is" if same == rows else f"{exact(same)} of its {exact(rows)} rows are"
            return new.but(
                report=report, twice=f"{share} already there, in {kept[key].name}, and will count twice."
            )
    return new.but(report=report)


def _with_offers(planned: FaultImport, stored: FaultBook) -> FaultImport:
    """Return the plan with what the user should know first, and the changes that would mend it."""
    warnings, offers = (
        [text for text in (stored.unconfirmed, stored.twice) if text],
        dict[str, Mapping[str, object]](),
    )
    for now, was in stored.renamed.items():
        if now in planned.log.groups and was not in planned.log.groups:
            warnings.append(
                f'"{was}" is now called "{now}" in the book. Join it to its old name to keep its fit and tasks '
                f'(--merge "{now}={was}").'
            )
            offers[f"Join {now:.16} to {was:.16}"] = {"merges": {"component": {now: was}}}
    return replace(planned, warnings=[*warnings, *planned.warnings], offers=offers)


def _calendar_unit(snapshot: Snapshot, layout: Layout[TableOptions]) -> Unit | None:
    """Return the days or years that the lives are in so far. Next month's rows must not change the choice."""
    unit: Unit | None = next((facts.about["unit"] for facts in book_facts(snapshot)), None)
    return unit if unit in ("day", "year") and layout.shape in ("event log", "batch list") else None


def share_options(edit: Edit, others: dict[str, FaultBook], stored: FaultBook) -> None:
    """Give the other books of a fleet the options that hold for the whole of it."""
    shared = {name: getattr(stored.options, name) for name in (*SHARED_OPTIONS, *_ANSWERS, "records_until")}
    for key, other in others.items():
        if other.fleet == stored.fleet:
            edit.put(BOOKS, key, other.but(options=other.options.but(**shared)))


def _continuing(before: ImportOptions, options: ImportOptions) -> ImportOptions:
    unset = {name: getattr(before, name) for name in SHARED_OPTIONS if not getattr(options, name)}
    unset |= {name: getattr(before, name) for name in _ANSWERS if getattr(options, name) is None}
    return options.but(**unset, **({} if "words" in unset else {"words": before.words | options.words}))
