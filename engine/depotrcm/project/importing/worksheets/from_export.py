"""Importing an exported worksheet, or one typed to match: what it would change, and the edit that does so."""

from dataclasses import dataclass, replace

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, exact
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.evidence import lookups, with_proposals
from depotrcm.project.programme import ITEMS, STATUTES, put_items, put_matrix, worksheet
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm.sheet.changes import Change, changes_between
from depotrcm.rcm.sheet.lines import worksheet_table
from depotrcm.rcm.sheet.merging import Merge, Reading
from depotrcm.rcm.sheet.side_tables import merged_matrix, merged_statutes
from depotrcm.rcm.tasks import Task
from depotrcm.rcm.worksheet import Worksheet
from depotrcm.tables import Book

_MOST_PROBLEMS = 30


@dataclass(frozen=True)
class WorksheetImport:
    edit: Edit
    changes: tuple[Change, ...]
    warnings: tuple[str, ...]

    @property
    def summary(self) -> str:
        actions = [change.action for change in self.changes]
        parts = [
            f"{exact(actions.count(a))} {a.lower()}" for a in ("Added", "Changed", "Removed") if a in actions
        ]
        return (
            f"{counted(len(actions), 'change')}: {', '.join(parts)}."
            if actions
            else "The file changes nothing."
        )


def import_worksheet(
    snapshot: Snapshot, book: Book, progress: Progress, remove: bool = True
) -> WorksheetImport:
    """Return what the file would change, or raise an InputError that names each wrong cell.

    With `remove`, a task, mode or item goes if the file has the exported row of what holds it, but not its own.
    """
    old, table = worksheet(snapshot), worksheet_table(book)
    reading = Reading(lookups(snapshot), remove, warnings=[*book.warnings, *table.warnings])
    matrix, statutes = merged_matrix(old, book, reading), merged_statutes(old, book, reading)
    renamed = {name: statutes[statute.id].reference for name, statute in old.statutes.items()}
    references = list(dict.fromkeys([*(statute.reference for statute in statutes.values()), *renamed]))
    reading.lookups = replace(reading.lookups, matrix=matrix, statutes=references)
    items = Merge(old, table, reading).items(progress.part(0, 0.8))
    if problems := list(dict.fromkeys(reading.problems)):
        more = [f"… and {exact(len(problems) - _MOST_PROBLEMS)} more."] * (len(problems) > _MOST_PROBLEMS)
        heading = f"{book.name} has {counted(len(problems), 'wrong cell')}, so nothing was changed."
        raise InputError("\n".join([heading, *problems[:_MOST_PROBLEMS], *more]))

    def relinked(task: Task) -> Task:
        name = renamed.get(task.statute, task.statute)
        return task if name == task.statute else task.but(statute=name)

    edit = put_matrix(matrix) if matrix != old.matrix else Edit("")
    for key, statute in statutes.items():
        if statute != snapshot[STATUTES].get(key):
            edit.put(STATUTES, key, statute)
    known = snapshot.after(edit.changes)
    items = {
        key: with_proposals(known, item.with_tasks(relinked), old.items.get(key))
        for key, item in items.items()
    }
    edit = put_items((i for i in items.values() if i != old.items.get(i.id)), f"Import {book.name}").include(
        edit
    )
    for key in old.items.keys() - items.keys():
        edit.delete(ITEMS, key)
    new = Worksheet(items, statutes.values(), matrix)
    exceeded = {breach.task.id for breach in old.breaches()}
    reading.warnings += [
        f"{b.task.description}: {b.text}" for b in new.breaches() if b.task.id not in exceeded
    ]
    return WorksheetImport(edit, tuple(changes_between(old, new)), tuple(reading.warnings))
