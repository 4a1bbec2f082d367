"""What is asked of each kind of record, and of each shape of fault table, in plain words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from depotrcm.tables import RecordKind

FIRST_QUESTION = "What does this file hold, and what is one row?"
# The answers to it for each kind, with the options that they set. A kind that is not listed goes by its title.
ROWS: Mapping[str, Mapping[str, Mapping[str, Any]]] = {
    "faults": {
        "A fault or a replacement, on a date": {"shape": "event log", "recurrent": False},
        "A repair of a whole vehicle, on a date": {"shape": "event log", "recurrent": True},
        "A part, with how long it lasted": {"shape": "life table", "recurrent": False},
        "A part, with its first and its last day": {"shape": "batch list", "recurrent": False},
        "A part's time on one vehicle": {"shape": "fitting list"},
        "A repair, at the vehicle's age": {"shape": "recurrent table"},
        "A total of failures, in a time in service": {"shape": "totals by asset"},
        "Parts inspected once, at one age": {"shape": "inspection counts"},
        "The same parts, at a further age": {"shape": "cohort counts"},
    },
    "work": {"Maintenance that was done on a vehicle": {}},
    "readings": {"A reading of an odometer": {}},
    "defects": {"A defect that is open, deferred or closed": {}},
    "measurements": {"A measurement of wear": {}},
    "worksheet": {"A task to do, or a failure mode": {}},
}


@dataclass(frozen=True)
class Asked:
    """A question about one role. `without` is the answer that no column has it, and `follows` what that means.

    One that is not `always` asked is left out where the file leaves no choice. None is asked of a role that has
    no column while one of the roles in `unless` stands in for it.
    """

    role: str
    question: str
    without: str = ""
    follows: str = ""
    always: bool = True
    unless: tuple[str, ...] = ()


def asked_for(kind: RecordKind[Any], role: str, needed: bool = False) -> Asked:
    question = f"Which column gives the {kind.roles[role].title.lower()}?"
    return Asked(role, question, "" if needed else "None does", always=needed)


_VEHICLE = Asked("asset", "Which column names the vehicle?")
_ANY_VEHICLE = Asked("asset", _VEHICLE.question, "None does", "The rows give a rate, and no lives.")
_WHEN = Asked("date", "When did it happen?")
_ODOMETER = Asked("odometer", "Which column gives the odometer?", "None does", "Only the dates count.", False)
_COMPONENT = Asked(
    "component", "Which column names the component?", "None does", "All rows are taken together.", False
)
_WHICH_FAILED = "Which rows are failures?"
_EVENT = Asked("event", _WHICH_FAILED, "Every row is", "No column says otherwise.", False)
_STATUS = Asked(
    "status", _WHICH_FAILED, "Every row is", "No column says otherwise.", False, ("to", "suspended")
)
_FITTED = Asked("commissioned", "When was the part fitted?", unless=("from",))
_REMOVED = Asked("date", "When did it fail, or when was it last seen working?", unless=("to",))
_FAILURES = Asked("failures", "Which column counts the failures?")
_COUNTS = (
    Asked("life", "Which column gives the age of the parts?"),
    Asked("count", "Which column counts the parts?", unless=("suspended",)),
    _FAILURES,
    _COMPONENT,
)

ASKED: Mapping[str, Sequence[Asked]] = {
    "event log": (_ANY_VEHICLE, _WHEN, _ODOMETER, _COMPONENT, _EVENT),
    "life table": (Asked("life", "How long did the part last?", unless=("to",)), _COMPONENT, _STATUS),
    "batch list": (_FITTED, _REMOVED, _COMPONENT, _STATUS),
    "fitting list": (_FITTED, _REMOVED, _COMPONENT, _STATUS),
    "recurrent table": (_VEHICLE, Asked("age", "At what age did it happen?"), _EVENT),
    "inspection counts": _COUNTS,
    "cohort counts": _COUNTS,
    "totals by asset": (
        Asked("asset", _VEHICLE.question, "None does", "Each row is a unit of its own."),
        Asked("life", "Which column gives the time in service?", unless=("odometer", "commissioned")),
        _FAILURES,
        _COMPONENT,
    ),
    "work": (
        _VEHICLE,
        Asked("date", "When was the work done?"),
        Asked(
            "package",
            "Which column names the package?",
            "None does",
            "A column names the task.",
            unless=("task",),
        ),
        Asked("task", "Which column names the task?", unless=("package",), always=False),
        _ODOMETER,
        Asked(
            "status", "Which rows are work that was done?", "Every row is", "No column says otherwise.", False
        ),
        Asked("result", "What was the result?", "No column says", "", False, ("date",)),
    ),
    "readings": (_VEHICLE, Asked("date", "When was it read?"), Asked("odometer", _ODOMETER.question)),
    "defects": (
        _VEHICLE,
        Asked("date", "When was it found?"),
        Asked("defect", "Which column says what was found?"),
        Asked(
            "decision",
            "Which column says what was decided?",
            "None does",
            "Every defect is to be assessed.",
            False,
        ),
        Asked("closed", "Which column says that it is closed?", "None does", "Every defect is open."),
    ),
    "measurements": (
        _VEHICLE,
        Asked("date", "When was it measured?", "No column says", "The odometer or the age counts.", False),
        Asked("odometer", _ODOMETER.question, "None does", "The age or the date counts.", False, ("age",)),
    ),
    "worksheet": (
        Asked("item", "Which column names the item?", "None does", "The tasks go under the sheet's name."),
        Asked("mode", "Which column gives the failure mode?", "None does", "", False, ("task",)),
        Asked("task", "Which column says what is to be done?", "None does", "", unless=("mode",)),
        Asked(
            "interval",
            "Which column says how often?",
            "None does",
            "No task is scheduled.",
            unless=("matrix", "mode"),
        ),
    ),
}
