"""Which tasks a package's name, or a task's, stood for on the day that the work was done."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from depotrcm.base import figures
from depotrcm.base.errors import InputError
from depotrcm.project.programme import Edition, PackageInForce, draft_edition, issued_editions
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.records.work import Scope
from depotrcm.tables import Question, key_of, plain, without, words_of


def package_scope(edition: Edition, package: PackageInForce) -> Scope:
    """Return the scope of a whole visit, with the packages that it includes."""
    return tasks_scope(edition, package.visit).but(package=package.name)


def tasks_scope(edition: Edition, lines: Iterable[Line], package: str = "") -> Scope:
    """Return the scope of some tasks, which are only a part of `package` if that is named."""
    titles = {line.id: line.title for line in lines}
    return Scope(
        package=package,
        revision=edition.number,
        tasks=tuple(titles),
        titles=tuple(titles.values()),
        whole=not package,
    )


def job_scope(title: str) -> Scope:
    """Return the scope of a job that is no task of the programme."""
    return Scope(tasks=(f"job:{title}",), titles=(title,))


class Naming:
    """Reads the names on a row. `revision` is the user's word on those whose date does not settle them."""

    def __init__(self, snapshot: Snapshot, revision: int | None = None) -> None:
        self.editions = issued_editions(snapshot) or [draft_edition(snapshot)]
        self._chosen = [edition for edition in self.editions if revision and edition.number == revision]
        if revision and not self._chosen:
            raise InputError(f"There is no revision {revision}.")
        self._on: dict[date, tuple[Edition, ...]] = {}
        self._scopes: dict[object, Scope | None] = {}
        self._tasks: dict[Edition, dict[str, list[Line]]] = {}
        self._item_names: dict[Edition, set[str]] = {}

    def editions_on(self, day: date) -> tuple[Edition, ...]:
        """Return the edition in force, or all that may be meant: before the first revision, or on a day of issue."""
        if day not in self._on:
            before = [edition for edition in self.editions if (edition.issued_on or date.min) < day]
            found = [*before[-1:], *(e for e in self.editions if e.issued_on == day)] or self.editions
            self._on[day] = tuple(self._chosen if self._chosen and len(found) > 1 else found)
        return self._on[day]

    def package(self, name: str, day: date) -> Scope | None:
        """Return the visit that "A", "Package A" or "A exam" names. Raises a Question if it may be several."""
        editions = self.editions_on(day)
        if (name, editions) not in self._scopes:
            found = [package_scope(e, package) for e in editions if (package := package_named(e, name))]
            if len({scope.done for scope in found}) > 1:
                raise Question(
                    f"Package {found[0].package} has held different tasks, and a date of {figures.day(day)} does not "
                    "say which. Which revision do such rows follow?",
                    "--revision NUMBER",
                    {f"Revision {scope.revision}": {"revision": scope.revision} for scope in found},
                )
            self._scopes[name, editions] = next(iter(found), None)
        return self._scopes[name, editions]

    def tasks(self, name: str, day: date, item: str = "") -> list[tuple[Edition, Line]]:
        """Return the tasks that go by a name: their description, with or without their item's name or number."""
        for edition in reversed(self.editions_on(day)):
            if lines := self._by_name(edition).get(_letters(name), []):
                own = [
                    line
                    for line in lines
                    if _letters(item) in map(_letters, (line.item, line.number, line.component))
                ]
                # A row that names another item of the programme tells of other work.
                other = _letters(item) in self._items(edition)
                return [(edition, line) for line in (own if item and (own or other) else lines)]
        return []

    def task(self, edition: Edition, line: Line) -> Scope:
        if (scope := self._scopes.get((edition, line.key))) is None:
            scope = self._scopes[edition, line.key] = tasks_scope(edition, [line])
        return scope

    def _items(self, edition: Edition) -> set[str]:
        if edition not in self._item_names:
            self._item_names[edition] = {_letters(line.item) for line in edition.tasks.values()}
        return self._item_names[edition]

    def _by_name(self, edition: Edition) -> dict[str, list[Line]]:
        if edition not in self._tasks:
            found = self._tasks[edition] = defaultdict(list)
            for line in edition.tasks.values():
                names = (line.task, line.item + line.task, line.number + line.task, line.title, line.id)
                for name in set(map(_letters, names)) - {""}:
                    found[name].append(line)
        return self._tasks[edition]


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, plain(text)))


def package_named(edition: Edition, name: str) -> PackageInForce | None:
    if exact := next((p for p in edition.packages.values() if key_of(p.name) == key_of(name)), None):
        return exact
    found = [package for package in edition.packages.values() if names_package(name, package.name)]
    return found[0] if len(found) == 1 else None


def names_package(text: str, package: str) -> bool:
    # Signs count, so that A+ or A/B is never taken for another package.
    bare = re.fullmatch(r"[\w\s.:-]+", text) and without(words_of(text), "work_visits")
    return key_of(text) == key_of(package) or (
        bool(bare) and without(words_of(package), "work_visits") == bare
    )
