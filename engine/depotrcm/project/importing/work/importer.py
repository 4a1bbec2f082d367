"""Importing work done: a sheet of it, a list of work orders, or filled-in job cards."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Naming, package_named, word_answers
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.importing.stray_defects import raise_stray_defects
from depotrcm.project.importing.work.claims import Claims, claims_of_cards, claims_of_lines
from depotrcm.project.importing.work.files import Reimport, remembered_options
from depotrcm.project.importing.work.report import import_rows, planned, reasons_of, record_claims
from depotrcm.project.programme import draft_edition
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import (
    WORK,
    WorkLine,
    WorkOptions,
    as_rows,
    is_job_cards,
    names_work,
    particulars,
    read_cards,
    stray_defects,
    without_cards,
)
from depotrcm.tables import (
    NAMED,
    Book,
    SetAside,
    SheetTable,
    find_layout,
    key_of,
    named_outright,
    share,
    words_of,
)

# A maintenance system's types of order, some of which are breakdowns.
_ORDER_TYPE = re.compile(r"Z?PM\d\d|ZM\d\d|[CEP]M", re.IGNORECASE)


def plan_work(
    snapshot: Snapshot, book: Book, options: WorkOptions, progress: Progress, placing: Placing | None = None
) -> PlannedImport:
    """Return what importing `book` would add to the record. An entry goes only where a row denies it."""
    if placing == "replace":
        raise InputError("An import only adds to the work record. Strike wrong entries out in the Fleet tab.")
    naming = Naming(snapshot, options.revision)
    if not any(edition.tasks for edition in naming.editions):
        raise InputError(
            f"{book.name} lists work done, but the project has no tasks for it to name. "
            "Import or write the RCM worksheet first."
        )
    if is_job_cards(book):
        return _plan_cards(snapshot, book, options, naming, progress)
    layout = find_layout(WORK, _as_rows(book, naming), options, progress)
    return import_rows(
        snapshot, book, layout, lambda lines: claims_of_lines(snapshot, lines, naming), progress
    )


def _as_rows(book: Book, naming: Naming) -> Book:
    def is_work(name: str) -> bool:
        # A task called Test or Inspection must not make a grid of a list with such a header.
        is_a_task = bool(particulars(words_of(name)) and naming.tasks(name, date.max))
        return is_a_task or any(package_named(edition, name) for edition in naming.editions)

    return as_rows(book, is_work)


def _plan_cards(
    snapshot: Snapshot, book: Book, options: WorkOptions, naming: Naming, progress: Progress
) -> PlannedImport:
    cards, aside = read_cards(book, options)
    editions = [draft_edition(snapshot), *naming.editions]
    titles = {task: line.title for edition in editions for task, line in edition.tasks.items()}
    claims, foreign = claims_of_cards(cards, titles, book.name)
    again = Reimport(snapshot, book, WORK.name, options)
    credit, warnings = record_claims(snapshot, claims, options, again, progress)
    credit.edit.include(again.noted(credit.edit, credit.recording, ""))
    warnings += raise_stray_defects(snapshot, stray_defects(book, cards, options), book.name, credit.edit)
    unearned = (
        SetAside(claims[i].sheet, claims[i].row, why) for i, why in sorted(reasons_of(credit).items())
    )
    found = planned(credit, [*aside, *foreign, *dict.fromkeys(unearned)], warnings, "Read as job cards.")
    layout = find_layout(WORK, without_cards(book), options, progress)
    if not any(sheet.shape and names_work(sheet) and sheet.roles["date"].sample for sheet in layout.main):
        return found
    carded = {(key_of(card.text("Vehicle")), key_of(card.text("Work"))) for card in cards}

    def claims_of(lines: list[WorkLine]) -> Claims:
        twice = {line.place for line in lines if (key_of(line.vehicle), key_of(line.package)) in carded}
        listed = claims_of_lines(snapshot, [line for line in lines if line.place not in twice], naming)
        listed.refused |= dict.fromkeys(twice, "Its job card is filled in, and is used instead.")
        return listed

    after = snapshot.after(found.edit.changes)
    return _joined(found, import_rows(after, layout.book, layout, claims_of, progress))


def _joined(cards: PlannedImport, listed: PlannedImport) -> PlannedImport:
    """Return the import of a workbook in which the work list is filled in as well as, or instead of, the cards."""
    return replace(
        cards,
        edit=cards.edit.include(listed.edit),
        summary=f"Job cards: {cards.summary} Work list: {listed.summary}",
        result=replace(cards.result, rows=[*cards.result.rows, *listed.result.rows]),
        set_aside=[*listed.set_aside, *cards.set_aside],
        warnings=[*cards.warnings, *listed.warnings],
        report=f"Job cards: {cards.report} Work list: {listed.report}",
    )


def _is_dated(sheet: SheetTable) -> bool:
    """A list of bookings has no date of work done, but it is no fault book for that."""
    return bool(sheet.shape) or (
        "asset" in sheet.roles and any(column.dated > 0.5 for column in sheet.unused)
    )


def _tells_of_faults(sheet: SheetTable) -> bool:
    roles = {role for column in sheet.table.columns for role in named_outright(column.header, "roles")}
    return "mode" in roles or ("component" in roles and "task" not in sheet.roles)


def _likeness(snapshot: Snapshot, book: Book) -> float:
    """A fault book may have a column of packages too, so it is work only where nothing tells of faults."""
    if is_job_cards(book):
        return 1.0
    with suppress(InputError):
        naming = Naming(snapshot)
        layout = find_layout(WORK, _as_rows(book, naming), WorkOptions())
        sheets = [sheet for sheet in layout.main if _is_dated(sheet) and names_work(sheet)]
        if not sheets or any(_is_dated(sheet) and _tells_of_faults(sheet) for sheet in layout.sheets):
            return 0.4 * bool(sheets)
        columns = {role: sheets[0].roles[role] for role in ("package", "task") if role in sheets[0].roles}

        def is_known(name: str) -> bool:
            return bool(naming.package(name, date.max) or naming.tasks(name, date.max))

        if any(share(column, is_known) >= 0.5 for column in columns.values()):
            # With no day of doing, it may be the very task list that gave those names.
            return 0.9 if "date" in sheets[0].roles else 0.85
        events = any("event" in named_outright(column.header, "roles") for column in sheets[0].unused)
        events |= any(share(column, _ORDER_TYPE.fullmatch) > 0.5 for column in columns.values())
        outright = any(column.roles.get(role, 0) >= NAMED - 1 for role, column in columns.items())
        if not events and any("work" in c.roles and share(c, is_known) for c in columns.values()):
            return 0.8
        return 0.7 if outright and not events else 0.3
    return 0.0


WORK_IMPORTER = Importer(WORK, _likeness, plan_work, remembered_options, answered_words=word_answers)
