"""Saving a fault book as a workbook: blank, or with the project's faults."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from depotrcm.reports.fault_template import write_fault_book, write_template
from depotrcm_app.background import Job
from depotrcm_app.text import tr
from depotrcm_app.widgets.files import ask_to_save
from depotrcm_app.workspace import Workspace


class SavingBooks:
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        self._workspace, self._parent = workspace, parent

    def blank(self) -> None:
        said = tr("Saved {}. Fill in the Fleet and Components sheets first.")
        self._save(tr("Save a blank fault book"), write_template, said)

    def filled(self) -> None:
        write = partial(write_fault_book, self._workspace.snapshot)
        self._save(tr("Save the faults as a fault book"), write, tr("Saved {}."))

    def _save(self, title: str, write: Callable[[Path], None], said: str) -> None:
        name, kinds = tr("Fault book") + ".xlsx", tr("Excel workbooks (*.xlsx)")
        if path := ask_to_save(self._parent, title, name, kinds):
            job = Job(tr("Saving"), lambda _: write(path), lambda _: self._workspace.tell(said.format(path)))
            self._workspace.background.start(self._parent, "save a book", job)
