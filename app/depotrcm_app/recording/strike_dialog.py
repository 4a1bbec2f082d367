"""Striking out work or faults."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from depotrcm.base.figures import counted
from depotrcm.project.storage import Edit, Snapshot
from depotrcm_app.recording.dialog import Change, EditDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import TextField
from depotrcm_app.workspace import Workspace


class StrikeDialog(EditDialog):
    """`strike` gives the edit that strikes `count` entries out, for a reason."""

    def __init__(
        self, parent: QWidget, workspace: Workspace, count: int, strike: Callable[[Snapshot, str], Edit]
    ) -> None:
        entries = counted(count, tr("entry"), tr("entries"))
        super().__init__(parent, workspace, tr("Strike out {}").format(entries), tr("Strike out"))
        self._strike, self.reason = strike, TextField(tr("Why"))
        self.lay_out(
            label(tr("What is struck out stays in the history, with the reason, but no longer counts.")),
            self.reason,
        )
        self.reason.setFocus()

    def change(self) -> Change | None:
        strike, reason = self._strike, self.reason.value()
        if not reason:
            self.notice.say(tr("Give the reason."), "error")
            return None
        return lambda snapshot: (strike(snapshot, reason), "")
