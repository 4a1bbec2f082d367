"""depotrcm wear FILE"""

import math
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Exhibit, Note, Section
from depotrcm.base.figures import exact
from depotrcm.base.inputs import parse
from depotrcm.project.importing.measurements import reading_sentence
from depotrcm.records.measurements import MEASUREMENTS, measure_called, read_layout
from depotrcm.reports.paper import Report
from depotrcm.reports.terminal import as_text
from depotrcm.reports.wear import SAFE_LIFE, evidence_sections, summary
from depotrcm.tables import find_layout, number_in, read_book, reasons_to_doubt
from depotrcm.wear import Limits, MeasureWear, PartLife, Wear, analyse, back_test_exhibits, parts_table
from depotrcm_app.commands.guesses import between_notices, refuse_if_strict, warn_of_guess
from depotrcm_app.commands.output import print_json, shown_progress, workbook_path
from depotrcm_app.commands.reading_flags import add_reading_flags, reading_options, warn_of_reading

_MOST_PARTS_LISTED = 20
_BOUNDS = {
    "limit": "the value that a part must not pass; without one there is no remaining life",
    "control": "the value past which a part is changed",
    "new": "the value of a new part",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    for name, text in _BOUNDS.items():
        parser.add_argument(f"--{name}", action="append", default=[], metavar="[MEASURE=]VALUE", help=text)
    parser.add_argument("--json", action="store_true", help="print every part as JSON")
    parser.add_argument("--xlsx", type=workbook_path, metavar="OUT.xlsx", help="also write a workbook")
    add_reading_flags(parser, [MEASUREMENTS])


def run(arguments: Namespace) -> None:
    progress, options = shown_progress(), reading_options(arguments, kind=MEASUREMENTS)
    book = read_book(arguments.file, arguments.encoding, progress.part(0, 0.5))
    layout = find_layout(MEASUREMENTS, book, options, progress)
    readings = read_layout(layout, False, progress.part(0.5, 0.7))
    doubts = [] if arguments.confirm else reasons_to_doubt(layout)
    refuse_if_strict(arguments, reading_sentence(layout), doubts)
    try:
        wear = analyse(readings, _limits(arguments, readings.names), progress=progress.part(0.7, 1))
    except InputError as error:
        raise InputError(f"{book.name}: {error}") from None
    warn_of_reading(wear.warnings, readings.set_aside)
    if arguments.xlsx:
        from depotrcm.reports.workbook import write_report

        lives = [Section("Remaining life", [Note(SAFE_LIFE), parts_table(wear.due, wear.unit)])] * bool(
            wear.due
        )
        write_report(
            Report(
                [
                    Section("Wear", between_notices(arguments, doubts, summary(wear))),
                    *lives,
                    *evidence_sections(wear),
                ]
            ),
            arguments.xlsx,
            progress,
        )
    if arguments.json:
        warn_of_guess(arguments, doubts)
        columns = {_role_name(role): header for role, header in layout.columns.items()}
        read_as = {
            "shape": layout.shape,
            "columns": columns,
            "unused": layout.unused,
            "confirmed": not doubts,
        }
        print_json(_as_json(wear) | {"read_as": read_as})
    else:
        result = [Note(reading_sentence(layout)), *_for_people(wear, not doubts)]
        print(as_text(between_notices(arguments, doubts, result)))


def _role_name(role: str) -> str:
    """Return a role as --column names it, or for the column of one measure, that measure."""
    return role if role in MEASUREMENTS.roles else MEASUREMENTS.roles[role].title


def _limits(arguments: Namespace, names: list[str]) -> dict[str, Limits]:
    given: dict[str, dict[str, object]] = {}
    for bound in _BOUNDS:
        for text in getattr(arguments, bound):
            wanted, _, figure = (part.strip() for part in text.rpartition("="))
            value = number_in(figure)
            if not math.isfinite(value):
                raise InputError(f'--{bound} {text} must end in a number, as in --{bound} "{names[0]}=19.5".')
            name = measure_called(wanted, names) or wanted or (names[0] if len(names) == 1 else "")
            given.setdefault(name, {})[bound] = value
    return {name: parse(Limits, values, name) for name, values in given.items()}


def _for_people(wear: Wear, confirmed: bool) -> list[Exhibit]:
    """A guess keeps its tables, but gets no verdict in words."""
    shown = [own for own in summary(wear) if not (isinstance(own, Note) and own.style == "warning")]
    if not confirmed:
        shown = [own for own in shown if not isinstance(own, Note)]
    for measure in wear.measures.values() if confirmed else ():
        verdict = back_test_exhibits(measure, chart=False)[0]
        shown += (
            [Note(f"{measure.name}: {verdict.text}")]
            if isinstance(verdict, Note) and measure.back_test
            else []
        )
    if wear.due:
        shown += [parts_table(wear.due[:_MOST_PARTS_LISTED], wear.unit), Note(SAFE_LIFE)]
    if (more := len(wear.due) - _MOST_PARTS_LISTED) > 0:
        shown.append(Note(f"{exact(more)} more have longer left. --json and --xlsx give them all."))
    return shown


def _as_json(wear: Wear) -> dict[str, object]:
    return {
        "unit": wear.unit,
        "warnings": wear.warnings,
        "set_aside": [asdict(row) for row in wear.measurements.set_aside],
        "measures": [_measure(own) for own in wear.measures.values()],
    }


def _measure(measure: MeasureWear) -> dict[str, object]:
    tried, whole = measure.back_test, measure.whole
    source = whole.source
    return {
        "name": measure.name, "readings": measure.readings, "resets": measure.resets, "rate": measure.rate,
        "rate_sd": measure.rate_sd, "start": measure.start, "noise": measure.noise, "path": measure.bend,
        **dict(measure.limits), "warnings": measure.warnings,
        "cautions": [{"kind": caution.kind, "text": caution.text} for caution in measure.cautions],
        "back_test": tried and {key: getattr(tried, key) for key in ("readings", "held", "error", "failed")},
        "not_used": [
            {"sheet": source.sheet[whole.places[p]], "row": int(source.row[whole.places[p]]), "reason": reason}
            for p, reason in measure.unused.items()
        ],
        "parts": [_part(part) for part in measure.parts],
    }  # fmt: skip


def _part(part: PartLife) -> dict[str, object]:
    dates = {
        key: own and own.isoformat()
        for key in ("read_on", "safe_until", "likely_until")
        for own in [getattr(part, key)]
    }
    return {
        "asset": part.asset, "position": part.position, "last": part.last, "rate": part.rate,
        "remaining": part.remaining and vars(part.remaining), **dates, "note": part.remark,
    }  # fmt: skip
