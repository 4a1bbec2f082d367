"""The events that two records tell of: those that count once, and those that the user must settle."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from depotrcm.base.exhibits import Table
from depotrcm.project.history.faults import TwoAccounts, answer_pairs
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row
from depotrcm_app.widgets.table import BackPageTable
from depotrcm_app.workspace import Workspace


class JoinedPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._accounts: Sequence[TwoAccounts] = ()
        self.table = BackPageTable()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.one_button = button(tr("They are one event"), lambda: self._answer(same=True))
        self.two_button = button(tr("They are two events"), lambda: self._answer(same=False))
        advice = label(
            tr(
                "Two records of the same vehicle, component and position within three days count as one event. "
                "Where that is a question, both count until you answer, and the fit has a caution."
            )
        )
        listed = self.table.with_filter()
        fill(self, column(advice, listed, row(self.one_button, self.two_button, STRETCH), grow=listed), 6)

    def show_accounts(self, accounts: Sequence[TwoAccounts], table: Table) -> None:
        self._accounts = accounts
        self.table.show_table(table)
        self.table.choose_row(0)

    def _answer(self, same: bool) -> None:
        keys = [self._accounts[place].pair.key for place in self.table.selected_rows]
        if keys:
            self._workspace.apply(answer_pairs(keys, same))
        else:
            self._workspace.tell(tr("Choose a row first."))
