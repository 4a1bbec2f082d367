"""Small and large worksheets, built for the programme's tests and benchmark."""

from depotrcm.project.programme import put_items
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.intervals import Interval, Judgement, OnCondition
from depotrcm.rcm.items import Answer, FailureMode, Function, Item
from depotrcm.rcm.tasks import Task

YES, NO = Answer(yes=True, reason="It can"), Answer(yes=False, reason="It cannot")
_TYPES = ("servicing", "check", "inspection", "restoration", "discard", "combination")


def task(km=None, days=None, **fields):
    usual = {"type": "check", "description": "Look", "basis": Judgement(reason="Experience")}
    return Task(**usual | {"assigned": Interval(km=km, days=days)} | fields)


def on_condition():
    return task(description="Turn", basis=OnCondition(trigger="A flat", raised_by="the crew"))


def mode(*tasks, safety=False, **fields):
    """Return a complete SSI or MSI failure mode with these tasks."""
    answers = {kind: YES if any(each.type == kind for each in tasks) else NO for kind in _TYPES}
    answers |= {"safety": YES if safety else NO, "operation": YES}
    usual = {
        "name": "Wears",
        "answers": answers,
        "tasks": tasks,
        "design": "acceptable-damage" if safety else None,
    }
    return FailureMode(**usual | fields)


def item(*modes, name="Axle", **fields):
    return Item(name=name, functions=[Function(name="Carries", modes=modes)], **fields)


def after(snapshot, *edits):
    for edit in edits:
        snapshot = snapshot.after(edit.changes)
    return snapshot


def project_of(*items):
    return after(Snapshot({}), put_items(items, "Add"))
