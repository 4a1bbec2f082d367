"""depotrcm import FILE PROJECT"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.importing import importer_for, importers
from depotrcm.project.importing.worksheets import import_worksheet
from depotrcm.project.storage import Project
from depotrcm.rcm.sheet import is_worksheet
from depotrcm.tables import Book, read_book
from depotrcm_app.commands.guesses import closing, opening, refuse_if_strict
from depotrcm_app.commands.output import shown_progress, warn
from depotrcm_app.commands.reading_flags import add_reading_flags, reading_options, warn_of_reading

_MOST_CHANGES_LISTED = 20


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("project", type=Path, metavar="PROJECT", help="created if absent")
    parser.add_argument(
        "--as", dest="kind", choices=list(importers()), help="what the file holds; otherwise its columns tell"
    )
    placing = parser.add_mutually_exclusive_group()
    for choice, text in (
        ("add", "keep it beside the project's books of its kind"),
        ("replace", "let it replace them all"),
    ):
        placing.add_argument(f"--{choice}", dest="placing", action="store_const", const=choice, help=text)
    parser.add_argument(
        "--add-vehicles",
        action="store_true",
        help="add vehicles that are not in the fleet, and use their rows",
    )
    parser.add_argument(
        "--revision", type=int, metavar="N", help="the revision whose packages the rows of work done name"
    )
    parser.add_argument(
        "--read-afresh",
        action="store_true",
        help="forget how an earlier copy of the book was read",
    )
    parser.add_argument(
        "--hours-a-day",
        type=float,
        metavar="N",
        help="the hours run a day, for a worksheet's intervals in hours",
    )
    add_reading_flags(parser, [importer.kind for importer in importers().values()])


def run(arguments: Namespace) -> None:
    progress = shown_progress()
    book = read_book(arguments.file, arguments.encoding, progress.part(0, 0.6))
    with (Project.open if arguments.project.exists() else Project.create)(arguments.project) as project:
        if arguments.kind in (None, "worksheet") and is_worksheet(book):
            _import_worksheet(project, book, progress.part(0.6, 1))
        else:
            _import_records(project, book, arguments, progress.part(0.6, 1))


def _import_worksheet(project: Project, book: Book, progress: Progress) -> None:
    found = import_worksheet(project.snapshot, book, progress)
    project.apply(found.edit)
    warn(found.warnings)
    print("\n".join(map(str, [*found.changes, found.summary])))


def _kinds(arguments: Namespace) -> list[str]:
    """Return the kinds of record that the flags allow: --column package=… is no flag of a fault book."""
    if arguments.kind:
        return [arguments.kind]
    allowed, errors = [], {}
    for name, importer in importers().items():
        try:
            reading_options(arguments, kind=importer.kind)
            allowed.append(name)
        except InputError as error:
            errors[name] = error
    if not allowed:
        raise errors["faults"]
    return allowed


def _import_records(project: Project, book: Book, arguments: Namespace, progress: Progress) -> None:
    snapshot = project.snapshot
    importer = importer_for(snapshot, book, _kinds(arguments))
    remembered = None if arguments.read_afresh else importer.options_for(snapshot, book)
    options = reading_options(arguments, remembered, importer.kind)
    if book.warnings and options.encoding:
        book = read_book(arguments.file, options.encoding)
    planned = importer.plan(snapshot, book, options, progress, arguments.placing, arguments.confirm)
    refuse_if_strict(arguments, planned.reading, planned.doubts)
    project.apply(planned.edit)
    warn_of_reading([*planned.warnings, *planned.notes], planned.set_aside)
    if planned.doubts:
        print(opening(arguments, planned.doubts))
    print("\n".join(filter(None, [planned.reading, planned.report, planned.summary])))
    for change in [change for change in planned.changes if change.kind != "added"][:_MOST_CHANGES_LISTED]:
        print(f"{change.sheet}, row {change.row} {change.kind}: {change.text}")
    if planned.doubts:
        print(closing(arguments))
