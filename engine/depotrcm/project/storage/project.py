"""An open project: its present snapshot, and the one undo stack."""

import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Self

from depotrcm.project.storage.documents import Changes, Contents, Edit, Snapshot, Stored
from depotrcm.project.storage.file_format import Entry
from depotrcm.project.storage.store import Store, refuse_existing

_Step = tuple[str, Changes]
_STEPS_KEPT_READY = 3
# A change of more documents or characters than these takes longer to write than a window may pause.
_MANY, _LONG = 100, 500_000


class Unwritten:
    """The transaction of a change that is already in the snapshot. `before` is what stood until then."""

    def __init__(self, write: Callable[[], None], before: tuple[Snapshot, list[_Step], list[_Step]]) -> None:
        self._left, self._lock, self.before = [write], threading.Lock(), before
        self.error: BaseException | None = None

    def write(self) -> None:
        """Return once the transaction has ended. The first thread to call runs it, and any other waits."""
        with self._lock:
            try:
                if self._left:
                    self._left.pop()()
            except BaseException as error:
                self.error = error


class Project:
    """Change it from one thread, and hand `snapshot` to any other.

    With `defers`, a large step shows at once and is left `unwritten`, for the caller to write on another thread
    and then `settle`. Each later change settles first, so none is stored that rests on a step that was not.
    """

    def __init__(self, store: Store, contents: Contents) -> None:
        self._store = store
        self.snapshot = Snapshot(contents)
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self.defers = False
        self.unwritten: Unwritten | None = None

    @classmethod
    def create(cls, path: Path, first: Edit | None = None) -> Self:
        """Make a new project file. Its `first` contents are not a step that can be undone."""
        refuse_existing(path)
        project = cls(Store(path), {})
        if first:
            project._write(first.label, first.changes)
        return project

    @classmethod
    def open(cls, path: Path) -> Self:
        store = Store(path)
        return cls(store, store.load())

    @property
    def path(self) -> Path:
        return self._store.path

    @property
    def read_only(self) -> str | None:
        """Why the project cannot be changed, or None if it can."""
        return self._store.read_only

    @property
    def backup_warning(self) -> str | None:
        """Why today's backup was not made, until another is. The logger `depotrcm` is warned too."""
        return self._store.backup_warning

    @property
    def history(self) -> Sequence[Entry]:
        """Every change ever stored, oldest first."""
        return self._store.history

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1][0] if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1][0] if self._redo else None

    def apply(self, edit: Edit) -> None:
        """Store `edit` in one transaction. If that fails, the project stays as it was."""
        self.settle()
        present = self._present(edit.changes)
        changes = {
            place: new
            for place, new in edit.changes.items()
            if (new and new.text) != ((old := present[place]) and old.text)
        }
        if changes and self.read_only and edit.nature == "result":
            # A reader may still run a study. The result is shown, and not stored.
            self.snapshot = self.snapshot.after(changes)
        elif changes:
            reverse = present if len(present) == len(changes) else self._present(changes)
            self._write(edit.label, changes, may_defer=edit.nature == "step")
            if edit.nature == "step":
                _push(self._undo, (edit.label, reverse))
                self._redo.clear()

    def undo(self) -> None:
        self._step("Undo", self._undo, self._redo)

    def redo(self) -> None:
        self._step("Redo", self._redo, self._undo)

    def settle(self) -> None:
        """Wait for an unwritten step. If it could not be stored, take it back and raise the reason."""
        if unwritten := self.unwritten:
            unwritten.write()
            self.unwritten = None
            if unwritten.error:
                self.snapshot, self._undo[:], self._redo[:] = unwritten.before
                raise unwritten.error

    def save_copy(self, path: Path) -> None:
        self._store.write_copy(path, self.snapshot.contents)

    def back_up(self) -> Path:
        return self._store.write_backup(self.snapshot.contents)

    def close(self) -> None:
        try:
            self.settle()
        finally:
            self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _step(self, verb: str, source: list[_Step], target: list[_Step]) -> None:
        self.settle()
        if source:
            label, changes = source[-1]
            reverse = self._present(changes)
            self._write(f"{verb}: {label}", changes, may_defer=True)
            _push(target, (label, reverse))
            source.pop()

    def _present(self, changes: Changes) -> Changes:
        contents = self.snapshot.contents
        return {
            place: contents[place[0]].get(place[1]) if place[0] in contents else None for place in changes
        }

    def _write(self, label: str, changes: Changes, may_defer: bool = False) -> None:
        # A new project has no file until its first write, which therefore must be seen to succeed.
        if may_defer and self.defers and self.history and not self.read_only and _is_large(changes):
            before = self.snapshot, self._undo[:], self._redo[:]
            self.unwritten = Unwritten(lambda: self._store.write(changes, label), before)
        else:
            self._store.write(changes, label)
        self.snapshot = self.snapshot.after(changes)


def _is_large(changes: Changes) -> bool:
    return len(changes) > _MANY or sum(len(stored.text) for stored in changes.values() if stored) > _LONG


def _push(stack: list[_Step], step: _Step) -> None:
    """Older steps keep only the text of their documents. The values, with all that they cache, are far larger."""
    stack.append(step)
    if (older := len(stack) - _STEPS_KEPT_READY - 1) >= 0:
        label, changes = stack[older]
        stack[older] = label, {place: stored and Stored(stored.text) for place, stored in changes.items()}
