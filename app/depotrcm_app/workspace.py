"""What the tabs share: the open project, background work, messages, and the way to each other."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.chain import Recomputed, out_of_date, recompute
from depotrcm.project.storage import Edit, Project, Snapshot
from depotrcm_app.background import Background, Job
from depotrcm_app.places import Place as Place
from depotrcm_app.text import tr
from depotrcm_app.widgets.notice import Severity

_DRAWING_SECONDS = 0.05


class Workspace(QObject):
    """`changed` follows every change. `edited` comes first, when it was a step that the user took or took back.

    `applied` gives the label of a new step. `stepped` says what was undone or redone, with the step's label and
    the snapshot before.
    """

    changed = Signal()
    edited = Signal()
    applied = Signal(str)
    stepped = Signal(str, str, Snapshot)
    told = Signal(str, str)
    not_stored = Signal(str)
    navigated = Signal(Place)

    def __init__(self, project: Project, background: Background, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project, self.background = project, background
        project.defers = True

    @property
    def snapshot(self) -> Snapshot:
        return self.project.snapshot

    def tell(self, text: str, severity: Severity = "note") -> None:
        """Show a message above the tabs."""
        self.told.emit(text, severity)

    def go_to(self, place: Place) -> None:
        self.navigated.emit(place)

    def apply(self, edit: Edit, based_on: Snapshot | None = None) -> bool:
        """Store an edit, or say why not. Give `based_on` for one built in the background from that snapshot."""
        if based_on and any(
            based_on.contents.get(name, {}).get(key) is not self.snapshot.contents.get(name, {}).get(key)
            for name, key in edit.changes
        ):
            self.tell(tr("The project changed while this was being worked out. Try it again."), "warning")
            return False
        if edit.nature == "step":
            self.applied.emit(edit.label)
        return self._change(lambda: self.project.apply(edit), edit.nature != "result")

    def apply_in_background(self, label: str, build: Callable[[Snapshot, Progress], Edit]) -> None:
        snapshot = self.snapshot
        job = Job(label, lambda progress: build(snapshot, progress), lambda edit: self.apply(edit, snapshot))
        self.background.start(self, label, job)

    def undo(self) -> None:
        self._step(self.project.undo, self.project.undo_label, tr("Undone"))

    def redo(self) -> None:
        self._step(self.project.redo, self.project.redo_label, tr("Redone"))

    def recompute(self) -> None:
        snapshot = self.snapshot

        def done(recomputed: Recomputed) -> None:
            if self.apply(recomputed.edit, snapshot):
                text = "\n".join(recomputed.warnings)
                self.tell(text or tr("Everything is up to date."), "warning" if text else "note")

        self.background.start(
            self, "recompute", Job(tr("Recomputing"), lambda p: recompute(snapshot, p), done)
        )

    def settle(self) -> bool:
        """Wait until a large step is on the drive, or say why it was taken back."""
        return not self.project.unwritten or self._change(self.project.settle, by_user=False)

    def _step(self, action: Callable[[], None], label: str | None, verb: str) -> None:
        before = self.snapshot
        if label is not None and self._change(action):
            self.stepped.emit(verb, label, before)

    def _change(self, action: Callable[[], None], by_user: bool = True) -> bool:
        try:
            action()
            if by_user:
                self.edited.emit()
        except InputError as error:
            self.not_stored.emit(str(error))
            return False
        finally:
            # Also after a failure, so that a form goes back to what is stored.
            self.changed.emit()
        self._save_behind()
        return True

    def _save_behind(self) -> None:
        snapshot, unwritten = self.snapshot, self.project.unwritten
        if unwritten is None:
            return

        def save(_: Progress) -> None:
            # The window draws the step first. Two threads that take turns at the interpreter slow each other.
            time.sleep(_DRAWING_SECONDS)
            unwritten.write()
            out_of_date(snapshot)

        def settle(*_: object) -> None:
            self.settle()

        self.background.start(
            self, "saving", Job(tr("Saving"), save, settle, failed=settle, cancelled=settle)
        )
