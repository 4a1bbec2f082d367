"""The flags with which `fit` and `import` settle how a file is read."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, _ArgumentGroup
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import MAXYEAR, MINYEAR, date
from typing import Any

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import suggestion
from depotrcm.base.units import UNITS
from depotrcm.records.faults import FAULTS, MEANINGS, MERGED, ROLES, SHAPES
from depotrcm.tables import RecordKind, SetAside, TableOptions, dates_in
from depotrcm_app.commands.output import warn

_MOST_ROWS_LISTED, _MOST_ALIKE, _MOST_WARNINGS = 20, 5, 20
_REPEATED = (
    ("--sheet", "NAME", "read the records from this sheet only"),
    (
        "--column",
        "ROLE=HEADER",
        "roles: {roles}; with no header, the file has no such column; join headers with +",
    ),
    ("--word", "WORD=MEANING", f"what an event or status word means: {', '.join(MEANINGS)}"),
    ("--only", "HEADER=VALUE", "keep only the rows with this value"),
    ("--exclude", "HEADER=VALUE", "leave out the rows with this value"),
    ("--rule", "COMPONENT=WORD,WORD", "give a component to rows whose description has one of these words"),
    ("--merge", "NAME=RIGHT", "read a misspelt component, vehicle or failure mode as another"),
    ("--per-vehicle", "[COMPONENT=]N", "the number of a component on one vehicle"),
    ("--survivors", "[COMPONENT=]N", "the number of units of a batch list that have not failed"),
    ("--odometer-replaced", "VEHICLE", "this vehicle's readings start again on a new odometer"),
    ("--odometer-kept", "VEHICLE", "this vehicle kept its odometer, so falling readings are wrong"),
)


_FLAGS = {
    "records_from": "--from", "records_until": "--until", "rules": "--rule", "shape": "--read-as",
    "odometer_replaced": "--odometer-replaced or --odometer-kept",
}  # fmt: skip


def _roles(kind: RecordKind[Any]) -> Sequence[str]:
    return ROLES if kind is FAULTS else [name for name, role in kind.roles.items() if role.offered]


def add_reading_flags(parser: ArgumentParser, kinds: Collection[RecordKind[Any]] = (FAULTS,)) -> None:
    roles = ", ".join(dict.fromkeys(role for kind in kinds for role in _roles(kind)))
    flags = parser.add_argument_group("reading the file")
    sureness = flags.add_mutually_exclusive_group()
    sureness.add_argument("--confirm", action="store_true", help="accept the reading as it is told")
    sureness.add_argument(
        "--strict", action="store_true", help="refuse a file that is neither recognised nor confirmed"
    )
    flags.add_argument(
        "--date-order", choices=["dmy", "mdy", "ymd"], help="the order of day and month in text dates"
    )
    flags.add_argument(
        "--converted-dates",
        choices=["keep", "swap"],
        help="whether to swap day and month in a column that Excel converted only in part",
    )
    flags.add_argument(
        "--date-system", type=int, choices=[1900, 1904], help="the year that serial dates count from"
    )
    flags.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark in text numbers")
    flags.add_argument("--encoding", help="the encoding of a text file, such as cp1250")
    flags.add_argument(
        "--header-row", type=int, metavar="N", help="the row that holds the headers; 0 for none"
    )
    flags.add_argument("--unit", choices=UNITS, help="convert lives to this unit, or label them with it")
    flags.add_argument("--from", dest="records_from", type=typed_date, metavar="DATE", help="records begin")
    flags.add_argument(
        "--until", dest="records_until", type=typed_date, metavar="DATE", help="observation ends"
    )
    flags.add_argument(
        "--original-parts", action="store_true", help="parts fitted when records begin are original"
    )
    flags.add_argument("--recurrent", action="store_true", help="analyse the rows as repairs, not as lives")
    if FAULTS in kinds:
        _add_fault_flags(flags)
    repeated = parser.add_argument_group("reading the file; each of these may be repeated")
    for flag, metavar, text in _REPEATED:
        repeated.add_argument(
            flag, action="append", default=[], metavar=metavar, help=text.format(roles=roles)
        )


def _add_fault_flags(flags: _ArgumentGroup) -> None:
    flags.add_argument(
        "--read-as",
        choices=[shape.replace(" ", "-") for shape in SHAPES],
        help="the shape of the table of faults",
    )
    flags.add_argument(
        "--join-within",
        type=int,
        metavar="DAYS",
        help="a failure so soon after the last is a follow-up of it",
    )
    flags.add_argument(
        "--failures-on", metavar="SHEET", help="this sheet lists the failures among another's replacements"
    )
    flags.add_argument(
        "--accept-set-aside", action="store_true", help="go on though many rows cannot be used"
    )


def typed_date(text: str, years: range = range(MINYEAR, MAXYEAR + 1)) -> date:
    try:
        found = dates_in([text], "", None)[0].astype("datetime64[D]").item()
    except InputError:
        found = None
    if not isinstance(found, date) or found.year not in years:
        raise ArgumentTypeError(f"{text} is not a date. Write it as 2024-12-31")
    return found


def _pairs(
    flag: str, given: list[str], left: Collection[str] = (), right: Collection[str] = ()
) -> list[tuple[str, str]]:
    """Return the halves of each NAME=VALUE. `left` and `right` list what they may be, where that is fixed."""
    form, pairs = next(metavar for name, metavar, _ in _REPEATED if name == flag), []
    for text in given:
        name, equals, value = (
            part.strip()
            for part in (text.rpartition("=") if flag == "--word" or "[" in form else text.partition("="))
        )
        if not equals and "[" not in form:
            raise InputError(f"{flag} {text} must be written as {form}.")
        for word, known in ((name.lower(), left), (value.lower(), right)):
            if known and word not in known:
                raise InputError(f"{flag} {text}: {word} is not known. {suggestion(word, known)}")
        if "[" in form and not value.isdecimal():
            raise InputError(f"{flag} {text} must end in a whole number.")
        pairs.append((name.lower() if left else name, value.lower() if right else value))
    return pairs


def reading_options(
    arguments: Namespace, remembered: TableOptions | None = None, kind: RecordKind[Any] = FAULTS
) -> Any:
    """Return the kind's options that the flags give, on top of those `remembered` from an earlier import."""
    names = (
        "date_order",
        "converted_dates",
        "date_system",
        "decimal",
        "encoding",
        "unit",
        "records_from",
        "records_until",
        "original_parts",
        "recurrent",
        "add_vehicles",
        "revision",
        "hours_a_day",
        "accept_set_aside",
    )
    merges = dict(_pairs("--merge", arguments.merge))
    filters = []
    for flag, given in (("--only", arguments.only), ("--exclude", arguments.exclude)):
        pairs = _pairs(flag, given)
        filters += [
            {
                "column": column,
                "values": [value for name, value in pairs if name == column],
                "exclude": flag == "--exclude",
            }
            for column in dict(pairs)
        ]
    options = remembered or kind.options()
    meanings = MEANINGS if kind is FAULTS else list(kind.answers_for(None).values())
    merged = MERGED if kind is FAULTS else [name for name, role in kind.roles.items() if role.holds == "name"]
    answers = {
        **{name: getattr(arguments, name, None) for name in names},
        "shape": (getattr(arguments, "read_as", None) or "").replace("-", " "),
        "sheets": arguments.sheet,
        "header_rows": {} if arguments.header_row is None else {"": arguments.header_row},
        "columns": dict(_pairs("--column", arguments.column, left=_roles(kind))),
        "words": dict(_pairs("--word", arguments.word, right=meanings)),
        "filters": filters,
        "rules": [
            {"component": name, "keywords": words.split(",")}
            for name, words in _pairs("--rule", arguments.rule)
        ],
        "merges": {role: options.merges.get(role, {}) | merges for role in merged if merges},
        "per_vehicle": dict(_pairs("--per-vehicle", arguments.per_vehicle)),
        "survivors": dict(_pairs("--survivors", arguments.survivors)),
        "odometer_replaced": dict.fromkeys(arguments.odometer_replaced, True)
        | dict.fromkeys(arguments.odometer_kept, False),
    }
    given_answers = {name: value for name, value in answers.items() if value}
    for name in ("join_within", "failures_on"):
        if (value := getattr(arguments, name, None)) is not None:
            given_answers[name] = value
    for name in given_answers.keys() - kind.options.model_fields.keys():
        flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        raise InputError(f"{flag} has no effect on a book of {kind.name}. Leave it out.")
    return options.answered(given_answers)


def warn_of_reading(warnings: Iterable[str], set_aside: Sequence[SetAside]) -> None:
    """Print the first warnings, and the first rows that were set aside for each reason."""
    warn_briefly(list(warnings))
    listed, alike = list[str](), Counter[str]()
    for row in set_aside:
        alike[reason := row.reason[:14]] += 1
        if len(set_aside) <= _MOST_ROWS_LISTED or (
            alike[reason] <= _MOST_ALIKE and len(listed) < _MOST_ROWS_LISTED
        ):
            listed.append(f"set aside {row}")
    warn(listed)
    if more := len(set_aside) - len(listed):
        warn([f"{more:,} more rows were set aside."])


def warn_briefly(warnings: Sequence[str]) -> None:
    warn(warnings[:_MOST_WARNINGS])
    if len(warnings) > _MOST_WARNINGS:
        warn(
            [
                f"{len(warnings) - _MOST_WARNINGS:,} more warnings are not shown. The window and --json give them all."
            ]
        )
