"""The worksheet with an imported FMEA or task list in it. What it holds already keeps its id and its answers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

from depotrcm.base.figures import counted
from depotrcm.base.limits import DEPTH
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import RowChange
from depotrcm.project.importing.worksheets.drafts import LISTED_IN, Draft, ItemDraft, ModeDraft
from depotrcm.rcm.intervals import Judgement
from depotrcm.rcm.items import FailureMode, Function, Item
from depotrcm.rcm.sheet.fields import FIELDS, Level
from depotrcm.rcm.sheet.values import Lookups
from depotrcm.rcm.tasks import Task
from depotrcm.rcm.worksheet import Worksheet, number_after
from depotrcm.tables import key_of

_P = TypeVar("_P", Item, FailureMode, Task)
_D = TypeVar("_D", bound=Draft)
_MOST_NAMED = 3


class Adoption:
    """Items, modes and tasks are matched by name. Nothing is removed, and no answer is overwritten.

    `items` are those that change. `added` counts what is new, by level.
    """

    def __init__(self, sheet: Worksheet, tops: Sequence[ItemDraft], book: str, progress: Progress) -> None:
        self._sheet, self._book, self._lookups = sheet, book, Lookups(sheet.matrix)
        self._progress, self._done, self._total = progress, 0, sum(len(top.branch()) for top in tops)
        self.items: list[Item] = []
        self.changes: list[RowChange] = []
        self.added: Counter[Level] = Counter()
        self._kept: list[str] = []
        self._disputed: list[str] = []
        self._listed: set[str] = set()
        self._adopt(tops, None, 1)

    @property
    def warnings(self) -> list[str]:
        note = f"{LISTED_IN}: {self._book}"
        gone = [
            f'{item.name}, "{task.description:.60}"'
            for item in self._sheet.walk()
            for task in item.every_task()
            if task.id not in self._listed and note in task.notes.splitlines()
        ]
        found = (
            (
                self._disputed,
                "failure mode",
                "The file says yes on safety where the worksheet says no, for {}",
            ),
            (
                self._kept,
                "task",
                "The file has another interval for {}, but the one that you set stays",
            ),
            (gone, "task", "The file no longer lists {}. Delete any that is no longer done"),
        )
        return [
            f"{text.format(counted(len(names), noun))}: {'; '.join(names[:_MOST_NAMED])}"
            + ("; …" if names[_MOST_NAMED:] else ".")
            for names, noun, text in found
            if names
        ]

    def _adopt(self, drafts: Sequence[ItemDraft], parent: str | None, depth: int) -> None:
        siblings = self._sheet.children(parent)
        known = {key_of(item.name): item for item in reversed(siblings)}
        if parent is None:
            # A list of parts need not say where each one lies, if the worksheet has it once.
            names = Counter(key_of(item.name) for item in self._sheet.items.values())
            known = {
                key_of(i.name): i for i in self._sheet.items.values() if names[key_of(i.name)] == 1
            } | known
        taken = {item.number for item in siblings}
        last = max(taken, default=0)
        for draft in drafts:
            self._done += 1
            self._progress.report(self._done / self._total, "Building the worksheet")
            if (old := known.get(key_of(draft.name))) is None:
                DEPTH.check(depth, f"{self._book}, row {draft.entry.row}")
                number = (
                    draft.number if draft.number and draft.number not in taken else number_after(last, parent)
                )
                taken.add(number)
                last = max(last, number)
            item = self._item(draft, old, old or Item(parent=parent, number=number, name=draft.name))
            if item != old:
                self.items.append(item)
            below = len(self._sheet.lineage(old)) if old else depth
            self._adopt(list(draft.children.values()), item.id, below + 1)

    def _item(self, draft: ItemDraft, old: Item | None, item: Item) -> Item:
        item = self._filled("item", draft, old, item, draft.values)
        modes = _matched(
            list(draft.modes.values()),
            [mode for _, mode in item.modes()],
            lambda mode: mode.name,
            lambda own, mode: key_of(own.entry.texts.get("failure", "")) == key_of(mode.functional_failure),
        )
        homes = {task.id: mode.id for _, mode in item.modes() for task in mode.tasks}
        wanted = {task: modes[own].id for own in modes for task in own.tasks}
        tasks = _matched(
            [*(task for mode in draft.modes.values() for task in mode.tasks), *draft.tasks],
            item.every_task(),
            lambda task: task.description,
            lambda own, task: (
                homes.get(task.id) == wanted.get(own) and own.values["assigned"] == task.assigned
            ),
            lambda own, task: homes.get(task.id) == wanted.get(own),
            # A task that has found its mode since stays there, and one that the file now gives a mode goes to it.
            anywhere=lambda own, task: task.id not in homes or own in draft.tasks,
        )
        built = {own: self._task(own, tasks.get(own), item) for own in (*tasks, *_unmatched(draft, tasks))}
        functions = {function.id: function for function in item.functions}
        for name, standard in draft.standards.items():
            function = _function(functions, name)
            functions[function.id] = function.but(standard=standard) if standard else function
        for own in draft.modes.values():
            mode = self._mode(own, modes.get(own), item, [built[task] for task in own.tasks])
            home = next(
                (f for f in functions.values() if own in modes and mode.id in [m.id for m in f.modes]), None
            )
            home = home or _function(functions, own.function)
            functions[home.id] = home.model_copy(update={"modes": _replaced(home.modes, [mode])})
        moved = {built[task].id for mode in draft.modes.values() for task in mode.tasks}
        loose = [built[own] for own in draft.tasks]
        item = item.but(
            functions=list(functions.values()),
            tasks=[t for t in _replaced(item.tasks, loose) if t.id not in moved and t.id not in homes],
        )
        settled = {task.id: task for task in loose if task.id in homes}
        return item.with_tasks(lambda task: settled.get(task.id, task)) if settled else item

    def _mode(self, draft: ModeDraft, old: FailureMode | None, item: Item, tasks: list[Task]) -> FailureMode:
        mode = old or FailureMode(name=draft.name)
        values = draft.values | {"tasks": _replaced(mode.tasks, tasks)}
        if (safety := draft.safety) and mode.answer("safety").yes is None:
            answer = {"yes": safety[0], "reason": f"In {self._book}, {safety[1]}"}
            values["answers"] = {**mode.answers, "safety": answer}
        elif safety and safety[0] and not mode.answer("safety").yes:
            self._disputed.append(f'{item.name}, "{mode.name:.60}"')
        return self._filled("mode", draft, old, mode, values)

    def _task(self, draft: Draft, old: Task | None, item: Item) -> Task:
        listed = draft.values["assigned"]
        values = draft.values | {"listed": listed}
        if old:
            # The engineer has the last word. The interval follows the file until they change it or give it a basis.
            del values["type"], values["current"]
            if not listed or old.basis != Judgement() or old.assigned != old.listed:
                if listed and listed not in (old.listed, old.assigned):
                    self._kept.append(f'{item.name}, "{old.description:.60}"')
                del values["assigned"], values["basis"]
                values["listed"] = listed or old.listed
        task = self._filled("task", draft, old, old or Task(type="check", description=draft.name), values)
        self._listed.add(task.id)
        return task

    def _filled(self, level: Level, draft: Draft, old: _P | None, part: _P, values: dict[str, object]) -> _P:
        part = part.but(**values, notes=_with_notes(part.notes, list(draft.notes)))
        sheet, row, name = draft.entry.sheet, draft.entry.row, f"{FIELDS[level][0].title} {draft.name:.80}"
        if old is None:
            self.added[level] += 1
            self.changes.append(RowChange(kind="added", sheet=sheet, row=row, text=name))
            return part
        if part == old:
            return old
        texts = ((f.title, f.text(old, self._lookups), f.text(part, self._lookups)) for f in FIELDS[level])
        if text := "; ".join(f'{title} "{was}" to "{now}"' for title, was, now in texts if was != now):
            self.changes.append(RowChange(kind="changed", sheet=sheet, row=row, text=f"{name}: {text}"))
        return part


def _matched(
    drafts: Sequence[_D],
    parts: Sequence[_P],
    name_of: Callable[[_P], str],
    *better: Callable[[_D, _P], bool],
    anywhere: Callable[[_D, _P], bool] = lambda *_: True,
) -> dict[_D, _P]:
    """Pair drafts with the parts of the same name, first those that pass the `better` tests, and then in order."""
    free = defaultdict(list)
    for part in parts:
        free[key_of(name_of(part))].append(part)
    found: dict[_D, _P] = {}
    for rank in range(len(better) + 1 if parts else 0):
        test = better[rank] if rank < len(better) else anywhere
        for draft in drafts:
            namesakes = free[key_of(draft.name)] if draft not in found else []
            if (
                place := next((n for n, part in enumerate(namesakes) if test(draft, part)), None)
            ) is not None:
                found[draft] = namesakes.pop(place)
    return found


def _unmatched(draft: ItemDraft, matched: dict[Draft, Task]) -> list[Draft]:
    tasks = (*(task for mode in draft.modes.values() for task in mode.tasks), *draft.tasks)
    return [task for task in tasks if task not in matched]


def _function(functions: dict[str, Function], name: str) -> Function:
    return next((f for f in functions.values() if key_of(f.name) == key_of(name)), None) or Function(
        name=name
    )


def _replaced(parts: Sequence[_P], changed: Sequence[_P]) -> tuple[_P, ...]:
    return tuple(({part.id: part for part in parts} | {part.id: part for part in changed}).values())


def _with_notes(notes: str, lines: list[str]) -> str:
    """Return `notes` with `lines` in place of those under the same headings. What was typed there stays."""
    old = notes.splitlines()
    headings = {line.partition(": ")[0] for line in lines}
    kept = [line for line in old if line in lines or line.partition(": ")[0] not in headings]
    return notes if kept == old and set(lines) <= set(old) else "\n".join(dict.fromkeys([*kept, *lines]))
