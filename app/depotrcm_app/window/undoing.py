"""Saying what Undo or Redo has changed, and where: it may be in a tab that is out of sight."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject

from depotrcm.project.storage import Snapshot
from depotrcm_app.places import TABS, Place
from depotrcm_app.text import tr
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.window.project_view import ProjectView

# The tabs that show a collection, in the order of the chain. Any other is shown where it was changed.
_TABS = {
    "books": ("faults",),
    "fault_entries": ("faults", "fleet"),
    "pair_answers": ("faults",),
    "fault_period": ("faults",),
    "lives_left_out": ("fits",),
    "fits": ("fits",),
    "items": ("worksheet", "programme"),
    "statutes": ("worksheet",),
    "risk matrix": ("worksheet",),
    "ladders": ("programme",),
    "studies": ("schedule",),
    "vehicles": ("fleet", "schedule"),
    "workshop": ("fleet", "schedule"),
    "work_pages": ("fleet", "schedule"),
    "defects": ("fleet",),
    "defect_decisions": ("fleet",),
}
# The collection whose key a tab can go to, and the field of a Place that takes it.
_KEYS = {"fits": ("fits", "component"), "worksheet": ("items", "item"), "schedule": ("studies", "study")}


class UndoReport(QObject):
    def __init__(self, view: ProjectView, notice: Notice) -> None:
        super().__init__(view)
        self._view, self._notice = view, notice
        self._made_in: dict[str, str] = {}
        view.workspace.applied.connect(self._note)
        view.workspace.stepped.connect(self._report)

    def _note(self, label: str) -> None:
        self._made_in[label] = self._view.current_name

    def _report(self, verb: str, label: str, before: Snapshot) -> None:
        workspace, here = self._view.workspace, self._view.current_name
        place = place_of(before, workspace.snapshot, self._made_in.get(label, here))
        self._notice.say(tr("{}: {}, in the {} tab.").format(verb, label, tr(TABS[place.tab][0])), "note")
        if place != Place(here):
            self._notice.offer(tr("Show"), lambda: workspace.go_to(place))


def place_of(before: Snapshot, after: Snapshot, made_in: str) -> Place:
    """Return where to see what differs between two snapshots."""
    changed = [name for name in _TABS if before.contents.get(name) is not after.contents.get(name)]
    tabs = [tab for name in changed for tab in _TABS[name] if tab in TABS]
    place = Place(made_in if made_in in tabs or not tabs else tabs[0])
    if place.tab not in _KEYS:
        return place
    collection, field = _KEYS[place.tab]
    old, new = (snapshot.contents.get(collection, {}) for snapshot in (before, after))
    key: Any = next((key for key, stored in new.items() if stored is not old.get(key)), None)
    return replace(place, **{field: key})
