"""Worksheets for tests and benchmarks."""

from depotrcm.project.programme import put_items
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.decision import QUESTIONS
from depotrcm.rcm.items import FailureMode, Function, Item
from depotrcm.rcm.tasks import Task


def judged(kind="check", **more):
    values = {"description": f"Do the {kind}", "basis": {"kind": "judgement", "reason": "Custom"}}
    return Task(**{"type": kind, "assigned": {"km": 5000}, **values, **more})


def answered(letters, **more):
    """Return a mode that answers the nine questions in order with y, n, or - for no answer."""
    answers = {
        question: {"yes": letter == "y", "reason": "Known"}
        for question, letter in zip(QUESTIONS, letters, strict=False)
        if letter != "-"
    }
    return FailureMode(answers=answers, **more)


def item_with(*modes, **more):
    return Item(functions=[Function(name="Works", modes=modes)], **more)


def snapshot_of(*items):
    return Snapshot({}).after(put_items(items, "").changes)


def large_worksheet(units, items, modes):
    """Return units × items × modes failure modes of all classes, of which one in fifty is unanswered."""
    kinds = [
        ("y--nyynn", ("check", "inspection")),
        ("ny-nny", ("inspection",)),
        ("nnyyn", ("servicing",)),
    ]
    built, count = [], 0
    for number in range(1, units + 1):
        unit = Item(number=10 * number, name=f"Unit {number}", zone=f"Zone {number % 5}")
        built.append(unit)
        for part in range(1, items + 1):
            own = []
            for _ in range(modes):
                count += 1
                letters, types = kinds[count % 3] if count % 50 else ("ny", ())
                every = {"km": 1000 * (5 + count * 37 % 596), "days": (None, None, None, 365, 730)[count % 5]}
                tasks = [judged(t, assigned=every, hours=0.5, resource="Pit road") for t in types]
                text = {"name": f"Failure {count}", "effect": "The tram is withdrawn"}
                own.append(answered(letters, tasks=tasks, design="acceptable-damage", **text))
            built.append(item_with(*own, parent=unit.id, number=part, name=f"Part {number}-{part}"))
    return built
