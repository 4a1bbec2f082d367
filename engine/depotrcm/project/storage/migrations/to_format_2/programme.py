"""The packages of a project of format 1, by the rules of that format: in its draft, and in each revision."""

import hashlib
import json
import math
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise, product
from string import ascii_uppercase
from typing import NamedTuple

from depotrcm.project.storage.migrations.old_file import Document, OldFile, as_json, to_bytes
from depotrcm.project.storage.migrations.to_format_2.ladder import best_rungs, is_multiple

_TASK_TYPES = ("servicing", "check", "inspection", "restoration", "discard", "combination")
# The first of these questions that is answered yes gives the class, which says how many task types are asked.
_TYPES_ALWAYS_ASKED = {"safety": 5, "operation": 3, "cost": 2}
_USUAL_LADDER: Document = {"rungs": [], "km_per_day": 150, "most": 6}


class Interval(NamedTuple):
    km: float | None
    days: float | None

    @classmethod
    def of(cls, stored: Document) -> "Interval":
        return cls(stored.get("km"), stored.get("days"))

    def covers(self, task: "Interval") -> bool:
        return all(
            limit is None or (own is not None and own <= limit) for own, limit in zip(self, task, strict=True)
        )

    def includes(self, lower: "Interval") -> bool:
        is_daily = lower.days is not None and lower.days <= 1
        if is_daily or (self.km is None) != (lower.km is None):
            return False
        long = self.km or self.days or 0
        short = lower.km or lower.days or 0
        return long > short and is_multiple(long, short)


class Task(NamedTuple):
    id: str
    title: str
    hours: float | None
    zone: str = ""
    interval: Interval = Interval(None, None)
    resource: str = ""
    statutory: bool = False
    safety: bool = False


@dataclass(frozen=True)
class Package:
    """`hours` cover the whole visit, and `tasks` are its own. The draft has no `revision`."""

    name: str
    interval: Interval
    revision: int | None
    tasks: list[Task]
    hours: float


def packages_of(file: OldFile) -> list[Package]:
    """Return the packages of the draft, and then those of each revision from the latest."""
    found = _with_hours(_packed(_scheduled_tasks(file), _ladder(file)), None)
    for number, issued in sorted(file.documents("issued").items(), key=lambda entry: -int(entry[0])):
        tasks: dict[tuple[str, Interval], list[Task]] = defaultdict(list)
        for line in map(json.loads, zlib.decompress(to_bytes(issued["lines"])).splitlines()):
            if line["package"]:
                title = f"{line['number']} {line['item']}: {line['task']}".strip()
                task = Task(line["key"].rpartition("/")[2], title, line["hours"])
                tasks[line["package"], Interval.of(line["done"])].append(task)
        found += _with_hours(tasks, int(number))
    return found


def programme_digest(file: OldFile) -> str:
    """Return the digest by which a plan told whether the programme had changed."""
    total = 0
    for task in _scheduled_tasks(file):
        facts = (*task.interval, task.hours, task.resource, task.statutory, task.safety)
        total += int.from_bytes(hashlib.sha256(repr(facts).encode()).digest()[:8])
    chosen = {key: value for key, value in _ladder(file).items() if value != _USUAL_LADDER[key]}
    if "rungs" in chosen:
        chosen["rungs"] = [{key: value for key, value in rung.items() if value} for rung in chosen["rungs"]]
    return f"{total:x}-{zlib.crc32(as_json(chosen).encode()):x}"


def _ladder(file: OldFile) -> Document:
    return file.documents("ladders").get("programme", _USUAL_LADDER)


def _with_hours(tasks: dict[tuple[str, Interval], list[Task]], revision: int | None) -> list[Package]:
    packages = []
    for (name, interval), own in tasks.items():
        included = [
            task for (_, lower), others in tasks.items() if interval.includes(lower) for task in others
        ]
        hours = math.fsum(task.hours or 0 for task in (*own, *included))
        packages.append(Package(name, interval, revision, own, hours))
    return packages


def _scheduled_tasks(file: OldFile) -> list[Task]:
    tasks = []
    for statute in sorted(file.documents("statutes").values(), key=lambda statute: statute["reference"]):
        title = f"Whole vehicle: {statute['description'] or statute['reference']}".strip()
        assigned = Interval.of(statute["assigned"])
        interval = assigned if any(assigned) else Interval.of(statute["limit"])
        tasks.append(
            Task(statute["id"], title, statute["hours"], statute["zone"], interval, statute["resource"], True)
        )
    children = defaultdict(list)
    for item in sorted(
        file.documents("items").values(), key=lambda item: (item["number"], item["name"], item["id"])
    ):
        children[item["parent"]].append(item)
    tasks += _tasks_below(children, None, "", "")
    return [task for task in tasks if any(task.interval)]


def _tasks_below(
    children: dict[str | None, list[Document]], parent: str | None, parent_number: str, parent_zone: str
) -> Iterator[Task]:
    for item in children.get(parent, ()):
        number = f"{parent_number}.{item['number']}".lstrip(".")
        zone = item["zone"] or parent_zone
        for mode in (mode for function in item["functions"] for mode in function["modes"]):
            answers = {question: answer["yes"] for question, answer in mode["answers"].items()}
            for task in (
                task for kind in _types_chosen(answers) for task in mode["tasks"] if task["type"] == kind
            ):
                if task["basis"]["kind"] != "on-condition":
                    yield Task(
                        task["id"],
                        f"{number} {item['name']}: {task['description']}".strip(),
                        task["hours"],
                        zone,
                        Interval.of(task["assigned"]),
                        task["resource"],
                        statutory=bool(task["statute"]),
                        safety=bool(answers["safety"]),
                    )
        yield from _tasks_below(children, item["id"], number, zone)


def _types_chosen(answers: dict[str, bool | None]) -> list[str]:
    """Walk the decision tree, and return the types of task that it reaches and that are answered yes."""
    deciding = next((question for question in _TYPES_ALWAYS_ASKED if answers.get(question) is not False), "")
    if not answers.get(deciding):
        return []
    chosen: list[str] = []
    for asked, kind in enumerate(_TASK_TYPES):
        if answers.get(kind) is None or (chosen and asked >= _TYPES_ALWAYS_ASKED[deciding]):
            break
        if answers[kind]:
            chosen.append(kind)
    return chosen


def _packed(tasks: list[Task], ladder: Document) -> dict[tuple[str, Interval], list[Task]]:
    """Put each task in the longest package that covers it."""

    def length(rung: tuple[str, Interval]) -> tuple[float, float, float]:
        km = rung[1].km or math.inf
        days = rung[1].days or math.inf
        return min(days, km / ladder["km_per_day"]), km, days

    rungs = [(rung["name"], Interval.of(rung)) for rung in ladder["rungs"]]
    uncovered = [task for task in tasks if not any(interval.covers(task.interval) for _, interval in rungs)]
    rungs += _named(_proposed(uncovered, ladder), [name for name, _ in rungs])
    rungs.sort(key=length)
    packed = defaultdict(list)
    for task in sorted(tasks, key=lambda task: task.zone.casefold()):
        packed[next(rung for rung in reversed(rungs) if rung[1].covers(task.interval))].append(task)
    return packed


def _proposed(tasks: list[Task], ladder: Document) -> list[Interval]:
    stated = [task.hours for task in tasks if task.hours]
    usual_hours = sum(stated) / len(stated) if stated else 1.0
    work: dict[Interval, float] = defaultdict(float)
    for task in tasks:
        work[task.interval] += task.hours or usual_hours
    reach = {own: min(own.km, (own.days or math.inf) * ladder["km_per_day"]) for own in work if own.km}
    steps = best_rungs([(km, work[own]) for own, km in reach.items()], ladder["most"])
    found = []
    for km, above in pairwise([*steps, math.inf]):
        limits = [own.days for own, reached in reach.items() if own.days and km <= reached < above]
        found.append(Interval(km, (math.floor(min(limits)) or min(limits)) if limits else None))
    timed = [(own.days, hours) for own, hours in work.items() if own.days and not own.km]
    return found + [Interval(None, days) for days in best_rungs(timed, ladder["most"], in_days=True)]


def _named(intervals: list[Interval], taken: list[str]) -> list[tuple[str, Interval]]:
    folded = {"".join(name.casefold().split()) for name in taken}
    words = ("".join(word) for size in count(1) for word in product(ascii_uppercase, repeat=size))
    letters = (word for word in words if word.casefold() not in folded)
    return [
        ("Daily" if interval == (None, 1) and "daily" not in folded else next(letters), interval)
        for interval in intervals
    ]
