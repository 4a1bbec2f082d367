"""The entries of an imported sheet, gathered into items, failure modes and tasks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from depotrcm.base.figures import exact
from depotrcm.rcm.intervals import Interval, Judgement, OnCondition
from depotrcm.rcm.risk import RiskMatrix
from depotrcm.records.schedules import Entry, Every, ListedTask
from depotrcm.tables import key_of

LISTED_IN = "Listed in"
_SCORES = ("severity", "occurrence", "detection")


@dataclass(eq=False)
class Draft:
    """What the sheet says of one item, mode or task: `values` by field, and `notes`. `entry` is its first row."""

    entry: Entry
    name: str
    values: dict[str, object] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    tasks: list["Draft"] = field(default_factory=list)

    def note(self, lines: Iterable[str]) -> None:
        self.notes |= dict.fromkeys(lines)


@dataclass(eq=False)
class ModeDraft(Draft):
    entries: list[Entry] = field(default_factory=list)

    @property
    def function(self) -> str:
        return self.entry.texts.get("function", "")

    @property
    def safety(self) -> tuple[bool, str] | None:
        """The sheet's answer. One yes among the mode's rows is enough, and a no needs them all."""
        answers = [entry.safety for entry in self.entries]
        yes = next((answer for answer in answers if answer and answer[0]), None)
        return yes or (answers[0] if all(answers) else None)


@dataclass(eq=False)
class ItemDraft(Draft):
    """`standards` has each function by name, with its performance standard."""

    number: int | None = None
    children: dict[str, "ItemDraft"] = field(default_factory=dict)
    modes: dict[tuple[str, ...], ModeDraft] = field(default_factory=dict)
    standards: dict[str, str] = field(default_factory=dict)

    def branch(self) -> list["ItemDraft"]:
        return [self, *(below for child in self.children.values() for below in child.branch())]


def interval_of(every: Every, hours_a_day: float | None) -> Interval:
    days = (every.days, every.hours and every.hours / (hours_a_day or 24))
    return Interval(km=every.km, days=min(filter(None, days), default=None))


def drafted(
    entries: Iterable[Entry], book: str, hours_a_day: float | None, matrix: RiskMatrix
) -> list[ItemDraft]:
    """Return the top items."""
    tops: dict[str, ItemDraft] = {}
    for entry in entries:
        siblings = tops
        for name, number in entry.path:
            item = siblings.setdefault(key_of(name), ItemDraft(entry, name, number=number))
            siblings = item.children
        _take(item, entry, [_task(entry, task, book, hours_a_day) for task in entry.tasks])
    for mode in (mode for top in tops.values() for item in top.branch() for mode in item.modes.values()):
        _describe(mode, matrix)
    return list(tops.values())


def _take(item: ItemDraft, entry: Entry, tasks: list[Draft]) -> None:
    texts = entry.texts
    own = {"zone": texts.get("zone"), "context": texts.get("context"), "quantity": entry.quantity}
    for key, value in own.items():
        if value and item.values.setdefault(key, value) != value:
            # A row that differs from its item's first keeps its own word.
            for part in tasks or [item]:
                part.note([f"{key.capitalize()}: {value}"])
    if (function := texts.get("function", "")) or "standard" in texts:
        item.standards[function] = _joined([item.standards.get(function, ""), texts.get("standard", "")])
    if not entry.has_mode:
        item.tasks += tasks
        for part in tasks or [item]:
            part.note([*entry.notes, *(f"{role.capitalize()}: {n:g}" for role, n in entry.scores.items())])
        return
    names = tuple(key_of(texts.get(role, "")) for role in ("function", "failure", "mode"))
    mode = item.modes.setdefault(names, ModeDraft(entry, texts.get("mode", "")))
    mode.entries.append(entry)
    mode.note(entry.notes)
    known = [(key_of(task.name), task.values) for task in mode.tasks]
    mode.tasks += [task for task in tasks if (key_of(task.name), task.values) not in known]


def _task(entry: Entry, task: ListedTask, book: str, hours_a_day: float | None) -> Draft:
    values = {
        "type": task.type, "current": task.current, "assigned": interval_of(task.every, hours_a_day),
        "basis": OnCondition(trigger=task.written) if task.on_condition else Judgement(), **task.details,
    }  # fmt: skip
    draft = Draft(entry, task.text, values | ({"hours": task.hours} if task.hours else {}))
    draft.note([f"{LISTED_IN}: {book}", *[f"Interval as written: {task.written}"] * bool(task.written)])
    if task.every.hours:
        draft.note([f"Hours of running: {exact(task.every.hours)}, at {exact(hours_a_day or 24)} a day"])
    return draft


def _describe(mode: ModeDraft, matrix: RiskMatrix) -> None:
    """Give a mode what its rows say. Where its causes are scored apart, it takes the scores of the worst."""
    entries = mode.entries
    for key, role in (("functional_failure", "failure"), ("effect", "effect"), ("cause", "cause")):
        if text := _joined(entry.texts.get(role, "") for entry in entries):
            mode.values[key] = text
    if said := [entry.evident for entry in entries if entry.evident is not None]:
        mode.values["evident"] = all(said)
    rows: list[dict[str, float]] = []
    for entry in entries:
        rows.append((rows[-1] if rows else {}) | entry.scores)
    worst = max(rows, key=lambda scores: math.prod(scores.values()))
    mode.values |= {f"{role}_score": score for role, score in worst.items()}
    if any(scores != worst for scores in rows):
        for entry, scores in zip(entries, rows, strict=True):
            listed = ", ".join(f"{role} {scores[role]:g}" for role in _SCORES if role in scores)
            mode.note(
                [f"Scores: {listed} ({entry.texts.get('cause') or entry.texts.get('effect') or 'as listed'})"]
            )
    for key, role, names in (
        ("severity", "severity", matrix.severities),
        ("frequency", "occurrence", matrix.frequencies),
    ):
        levels = {key_of(name): level for level, name in enumerate(names, 1)}
        if level := max(levels.get(key_of(entry.texts.get(role, "")), 0) for entry in entries):
            mode.values[key] = level


def _joined(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(part for text in texts for part in text.split("; ") if part))
