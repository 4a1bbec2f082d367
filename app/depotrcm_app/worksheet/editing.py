"""Where the user is in the worksheet, and the one way in which its views store a change."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.evidence import lookups, with_proposals
from depotrcm.project.chain import out_of_date
from depotrcm.project.programme import WORKSHEET, put_items, worksheet
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm import FailureMode, Item, Step, Worksheet, completeness, decide
from depotrcm.rcm.sheet import Lookups
from depotrcm_app.background import Job
from depotrcm_app.text import read_number, tr
from depotrcm_app.widgets.fields import finish_typing
from depotrcm_app.worksheet.entry_fields import NotesField
from depotrcm_app.workspace import Workspace

Page = Step | Literal["describe", "result"]
# Up to this many items, failure modes or rows are changed at once. More are changed in the background.
QUICK = 60


@dataclass(frozen=True)
class Position:
    """Ids, of which none for `item` means the whole vehicle."""

    item: str | None = None
    mode: str | None = None
    page: Page | None = None
    task: str | None = None


def pages_of(mode: FailureMode) -> list[Page]:
    return ["describe", *decide(mode).steps, "result"]


def first_page(mode: FailureMode) -> Page:
    """Return the page at which work on `mode` should be taken up."""
    if not mode.name and not mode.answers:
        return "describe"
    open_steps = decide(mode).open_steps
    return open_steps[0] if open_steps else "result"


def later_open_page(mode: FailureMode, page: Page | None) -> Page | None:
    """Return the first page after `page` on which something is owed."""
    pages = pages_of(mode)
    later = pages[pages.index(page) + 1 :] if page in pages else pages
    return next((step for step in decide(mode).open_steps if step in later), None)


class Editing(QObject):
    """`sheet` is the worksheet on show, and `at` always names things that are in it."""

    moved = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace, self.sheet, self.at = workspace, Worksheet({}), Position()
        self.shown: Snapshot | None = None
        self._wanted: Position | None = None

    @property
    def item(self) -> Item | None:
        return self.sheet.items.get(self.at.item or "")

    @property
    def mode(self) -> FailureMode | None:
        modes = self.item.modes() if self.item else ()
        return next((mode for _, mode in modes if mode.id == self.at.mode), None)

    @property
    def lookups(self) -> Lookups:
        return replace(lookups(self.workspace.snapshot), number=read_number)

    def take(self, snapshot: Snapshot) -> None:
        """Move on to a changed project, staying as near as may be to where the user was."""
        lineage = self.sheet.lineage(self.item) if self.item else []
        sheet = self.sheet if snapshot.same(self.shown, *WORKSHEET) else worksheet(snapshot)
        self.shown = snapshot
        self.sheet, wanted, self._wanted = sheet, self._wanted or self.at, None
        if wanted.item and wanted.item not in sheet.items:
            wanted = Position(next((item.id for item in reversed(lineage) if item.id in sheet.items), None))
        self.settle(wanted)

    def go(self, position: Position) -> None:
        finish_typing()
        if (focused := QApplication.focusWidget()) and isinstance(
            notes := focused.parentWidget(), NotesField
        ):
            notes.finish()
        self.settle(position)
        self.moved.emit()

    def turn_to(self, page: Page, task: str | None = None) -> None:
        self.go(replace(self.at, page=page, task=task))

    def store(self, items: Iterable[Item], label: str, then: Position | None = None) -> None:
        if self.is_current(self.shown):
            self.apply(_edit(self.workspace.snapshot, self.sheet, items, label), then)

    def store_mode(self, mode: FailureMode, then: Position | None = None) -> None:
        if self.item:
            self.store([self.item.with_mode(mode)], tr("Edit {}").format(mode.name or self.item.name), then)

    def apply(self, edit: Edit, then: Position | None = None) -> None:
        self._wanted = then
        if not self.workspace.apply(edit):
            self._wanted = None

    def change(
        self, label: str, size: int, work: Callable[[Worksheet, Progress], list[Item]], follow: bool = False
    ) -> None:
        """Store the items that `work` returns, or say why not. With `follow`, go to the first of them."""
        snapshot, sheet = self.shown or self.workspace.snapshot, self.sheet

        def build(progress: Progress) -> tuple[Edit, Position | None]:
            items = work(sheet, progress)
            edit = _edit(snapshot, sheet, items, label)
            if size > QUICK:
                # What the window will ask of the changed project is worked out here, and remembered.
                out_of_date(later := snapshot.after(edit.changes))
                completeness(worksheet(later))
            return edit, Position(items[0].id) if follow and items else None

        def done(built: tuple[Edit, Position | None]) -> None:
            if self.is_current(snapshot):
                self.apply(*built)

        if size > QUICK:
            self.workspace.background.start(self, object(), Job(label, build, done))
            return
        try:
            done(build(Progress()))
        except InputError as error:
            self.workspace.tell(str(error), "error")

    def size_of(self, key: str | None) -> int:
        """Return the number of items and failure modes in a branch."""
        count = completeness(self.sheet, key)
        return count.items + count.modes

    def is_current(self, snapshot: Snapshot | None) -> bool:
        """Tell whether a change made to the worksheet of `snapshot` would overwrite no later one, or say so."""
        current = self.workspace.snapshot.same(snapshot, *WORKSHEET)
        if not current:
            self.workspace.tell(
                tr("The worksheet changed while this was being done. Try it again."), "warning"
            )
        return current

    def settle(self, wanted: Position) -> None:
        """Go to `wanted`, or as near as there is, without signalling."""
        item = self.sheet.items.get(wanted.item or "")
        modes = {mode.id: mode for _, mode in item.modes()} if item else {}
        if not item or not modes:
            self.at = Position(item.id if item else None, task=wanted.task)
            return
        if wanted.mode not in modes:
            wanted = Position(item.id, next(iter(modes)), task=wanted.task)
        mode = modes[wanted.mode or ""]
        self.at = wanted if wanted.page in pages_of(mode) else replace(wanted, page=first_page(mode))


def _edit(snapshot: Snapshot, sheet: Worksheet, items: Iterable[Item], label: str) -> Edit:
    return put_items((with_proposals(snapshot, item, sheet.items.get(item.id)) for item in items), label)
