"""Reading each stored book once, into facts. This is the one place where a migration calls the present reader.

The reader may have changed since the book was stored. So the result is compared with the summary that the file
holds, and other likely readings are tried until one agrees. The book is marked as unconfirmed if none does,
and also if only another reading does, since the reader may have changed because the earlier one was wrong.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.project.storage.migrations.old_file import Document, OldFile, to_bytes, to_text
from depotrcm.project.storage.migrations.to_format_3.readings import Change, Reading, readings_of
from depotrcm.records.fact_ids import identified
from depotrcm.records.facts import Facts, Stamp
from depotrcm.records.faults import (
    FAULTS,
    SHAPES,
    FaultLog,
    ImportOptions,
    combined,
    log_as_facts,
    read_layouts,
)
from depotrcm.records.measurements import (
    MEASUREMENTS,
    MeasurementOptions,
    Measurements,
    joined,
    read_layout,
    readings_as_facts,
    same_measure,
)
from depotrcm.tables import Book, TableOptions

_Fleets = dict[int, dict[str, Document]]
_CONFIRM = "Check it in Fault data, with “How it is read…”, and apply that to confirm it."
_MOST_NAMED = 3


def read_fault_books(file: OldFile, new_stamp: Callable[[], Document]) -> Iterator[str]:
    """Store the facts of the fault books, and yield what the project's history should say of it."""
    fleets: _Fleets = defaultdict(dict)
    stored = sorted(file.documents("books").items(), key=lambda entry: entry[1]["order"])
    for key, book in stored:
        fleets[book["fleet"]][key] = book
    if not stored:
        return
    cells, summary, several = file.documents("book_cells"), file.documents("components"), len(stored) > 1

    def readings(fleet: int) -> Iterator[Reading[FaultLog]]:
        own = fleets[fleet].values()
        # No earlier release doubted the years before a book's first row.
        options = [
            ImportOptions.model_validate(book["options"] | {"keep_silent_years": True}) for book in own
        ]
        books = [(_cells(cells, book), each) for book, each in zip(own, options, strict=True)]
        # The first release had no checks of the values, and so never changed its mind about a table's shape.
        hints: list[Change] = [{"shape": shape} for shape in SHAPES]
        return readings_of(FAULTS, books, lambda layouts: read_layouts(layouts, several, Progress()), hints)

    def differences(chosen: Mapping[int, Reading[FaultLog]]) -> list[str]:
        logs = {own.layouts[0].book.name: own.result for own in chosen.values()}
        return _differing_lives(combined(logs) if logs else None, summary)

    chosen, differing = _best_readings(list(fleets), readings, differences)
    for fleet, own in chosen.items():
        _put_facts(file, "book_facts", fleet, log_as_facts(own.result, own.layouts, several), new_stamp())
    yield from _put_books(file, "books", fleets, chosen, differing)
    if differing:
        _put_out_of_date(file, lambda fit: fit["fit"]["method"] != "typed" and not fit.get("measure"))


def read_measurement_sheets(file: OldFile, new_stamp: Callable[[], Document]) -> Iterator[str]:
    stored = sorted(file.documents("measurement_sheets").items(), key=lambda entry: entry[1]["order"])
    fleets: _Fleets = {sheet["order"]: {key: sheet | {"fleet": sheet["order"]}} for key, sheet in stored}
    if not stored:
        return
    cells, summary, several = file.documents("measurement_cells"), file.documents("measures"), len(stored) > 1

    def readings(fleet: int) -> Iterator[Reading[Measurements]]:
        (sheet,) = fleets[fleet].values()
        books = [(_cells(cells, sheet), MeasurementOptions.model_validate(sheet["options"]))]
        return readings_of(MEASUREMENTS, books, lambda layouts: read_layout(layouts[0], several, Progress()))

    def measures(chosen: Mapping[int, Reading[Measurements]]) -> dict[str, Document]:
        every = joined([own.result for own in chosen.values()]) if chosen else Measurements.of([], [], [])
        return {same_measure(name): every.summary_of(name) for name in every.names}

    def differences(chosen: Mapping[int, Reading[Measurements]]) -> list[str]:
        now = measures(chosen)
        return [
            f"The readings of {(now.get(key) or summary[key])['name']} are not as they were."
            for key in sorted(now.keys() | summary.keys())
            if now.get(key, {}).get("fingerprint") != summary.get(key, {}).get("fingerprint")
        ]

    chosen, differing = _best_readings(list(fleets), readings, differences)
    for fleet, own in chosen.items():
        _put_facts(
            file, "measurement_facts", fleet, readings_as_facts(own.result, own.layouts, several), new_stamp()
        )
    yield from _put_books(file, "measurement_sheets", fleets, chosen, differing)
    if differing:
        file.drop("measures")
        for key, measure in measures(chosen).items():
            file.put("measures", key, measure)
        _put_out_of_date(file, lambda fit: bool(fit.get("measure")))


def _cells(cells: Mapping[str, Document], book: Document) -> Book:
    return Book.unpacked(to_bytes(cells[book["cells"]]["packed"]))


def _best_readings(
    fleets: Sequence[int],
    readings: Callable[[int], Iterator[Reading[Any]]],
    differences: Callable[[Mapping[int, Reading[Any]]], list[str]],
) -> tuple[dict[int, Reading[Any]], list[str]]:
    """Return a reading of each fleet that can be read, and how they differ from the stored summary."""
    chosen: dict[int, Reading[Any]] = {}
    searches = {fleet: readings(fleet) for fleet in fleets}
    for fleet, search in searches.items():
        for reading in search:
            with suppress(InputError):  # Its unit does not go with those of the fleets before it.
                differences(chosen | {fleet: reading})
                chosen[fleet] = reading
                break
    differing = differences(chosen)
    for fleet, search in searches.items():
        for reading in search if differing else ():
            with suppress(InputError):
                # With one fleet only full agreement will do. With several, each may mend its own part.
                left = differences(chosen | {fleet: reading})
                if not left or (len(fleets) > 1 and set(left) < set(differing)):
                    chosen[fleet], differing = reading, left
            if not differing:
                break
    return chosen, differing


def _differing_lives(log: FaultLog | None, summary: Mapping[str, Document]) -> list[str]:
    groups, found = log.groups if log else {}, []
    for name in sorted(groups.keys() | summary.keys()):
        was, group = summary.get(name), groups.get(name)
        if log and was and group and (group.fingerprint, log.unit) == (was["fingerprint"], was["unit"]):
            continue
        then = _counts(was["failures"], was["suspensions"], was.get("repairs", 0)) if was else "nothing"
        now = "nothing"
        if group:
            repairs = len(group.recurrences.age) if group.recurrences else 0
            now = _counts(group.lives.failures, group.lives.suspensions, repairs)
        found.append(f"{name} had {then}, and now has {'other ages' if now == then else now}.")
    return found


def _counts(failures: int, suspensions: int, repairs: int) -> str:
    if repairs:
        return counted(repairs, "repair")
    return f"{counted(failures, 'failure')} and {counted(suspensions, 'suspension')}"


def _put_facts(file: OldFile, collection: str, fleet: int, facts: Facts, stamp: Document) -> None:
    packed = identified(facts, None, Stamp.model_validate(stamp), "").facts.packed()
    file.put(collection, str(fleet), {"packed": to_text(packed)})


def _put_books(
    file: OldFile, collection: str, fleets: _Fleets, chosen: Mapping[int, Reading[Any]], differing: list[str]
) -> Iterator[str]:
    """Store each book with the options that were used, so that next month's copy is read in the same way."""
    names = ", ".join(book["name"] for books in fleets.values() for book in books.values())
    doubt = ""
    if differing:
        more = f" {len(differing) - _MOST_NAMED} more differ." if len(differing) > _MOST_NAMED else ""
        listed = " ".join(differing[:_MOST_NAMED])
        doubt = f"This release does not read {names} as the earlier one did. {listed}{more} {_CONFIRM}"
    elif not all(reading.as_stored for reading in chosen.values()):
        doubt = (
            f"{names} is kept as an earlier release read it, though this one would not read it so unasked."
        )
        doubt += f" {_CONFIRM}"
    for fleet, books in fleets.items():
        for place, (key, book) in enumerate(books.items()):
            if fleet in chosen:
                options: TableOptions = chosen[fleet].layouts[place].options
                book = book | {"options": options.model_dump(mode="json")}
            file.put(collection, key, book | {"unconfirmed": doubt})
    yield f"Store the facts of {names}"
    if doubt:
        yield doubt


def _put_out_of_date(file: OldFile, rests_on_them: Callable[[Document], bool]) -> None:
    for key, fit in file.documents("fits").items():
        if rests_on_them(fit):
            file.put("fits", key, fit | {"fingerprint": ""})
