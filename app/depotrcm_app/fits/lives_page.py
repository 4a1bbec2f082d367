"""The lives that are fitted, and those that are left out."""

import numpy as np

from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.units import with_unit
from depotrcm.project.models.fits import put_back
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.fits.life_panel import LifePanel
from depotrcm_app.fits.page import Page
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import button, column, fill, row
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace

# More rows than this could not be sorted or filtered without a pause.
_MOST_LISTED = 20_000


class LivesPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._places: list[int] = []
        self.table, self.left_out, self.panel = TableView(), TableView(), LifePanel(workspace)
        self._shortened = label(tr("Only the 10,000 shortest and the 10,000 longest lives are listed."))
        self.table.row_chosen.connect(self._chosen)
        self.back_button = button(tr("Put back"), self._put_back)
        title = label(tr("Left out"), bold=True)
        self.left_out.setMaximumHeight(100)
        self._aside = column(row(title, self.back_button, grow=title), self.left_out)
        listed = self.table.with_filter()
        fill(self, column(self._shortened, listed, self.panel, self._aside, grow=listed), 4)

    def suits(self, analysis: Analysis) -> bool:
        return analysis.sample is not None and analysis.trend is None

    def draw(self, analysis: Analysis) -> None:
        assert analysis.sample
        self.panel.hide()
        self._shortened.setVisible(len(analysis.lives) > _MOST_LISTED)
        rows = [(life.life, life.reason, life.on) for life in analysis.sample.left_out]
        self.left_out.show_table(
            Table(tr("Left out"), [Column(tr(t)) for t in ("Life", "Reason", "Date")], rows)
        )
        self.left_out.choose_row(0)
        self._aside.setVisible(bool(rows))
        self.table.show_table(Table("", (), ()))
        self.work_out(tr("Listing the lives"), lambda _: _listing(analysis), self._show)

    def _show(self, listing: tuple[list[int], Table]) -> None:
        self._places, table = listing
        self.table.show_table(table)

    def _chosen(self, index: int) -> None:
        if self.analysis and self.analysis.sample:
            self.panel.show_life(self.analysis.sample, self._places[index])

    def _put_back(self) -> None:
        if self.analysis and (sample := self.analysis.sample) and self.left_out.current_row is not None:
            key = sample.left_out[self.left_out.current_row].key
            self.workspace.apply(put_back(self.workspace.snapshot, sample.selection.component, key))


def _listing(analysis: Analysis) -> tuple[list[int], Table]:
    """Return the lives in order of age, with the place of each in the sample. Empty columns are left out."""
    assert analysis.sample
    listed = analysis.sample.recorded.lives if analysis.sample.regression else analysis.lives
    order = np.argsort(listed.lower, kind="stable")
    if len(order) > _MOST_LISTED:
        order = np.concatenate([order[: _MOST_LISTED // 2], order[-_MOST_LISTED // 2 :]])
    lives, origins = listed.only(order), analysis.sample.group.origins.iloc[order]

    def aged(title: str) -> Column:
        return Column(with_unit(tr(title), analysis.unit), 6)

    between = ~lives.exact & ~lives.suspended
    cells: dict[Column, list[Cell]] = {
        aged("Age"): lives.lower.tolist(),
        aged("Found failed at"): [age or None for age in np.where(between, lives.upper, 0.0).tolist()],
        Column(tr("End")): np.where(lives.suspended, tr("Suspension"), tr("Failure")).tolist(),
        Column(tr("Count")): lives.count.tolist() if (lives.count != 1).any() else [],
        aged("Watched from"): [age or None for age in lives.entry.tolist()],
        Column(tr("Vehicle")): origins["asset"].tolist(),
        Column(tr("Position")): origins["position"].tolist(),
        Column(tr("Failure mode")): origins["mode"].tolist(),
    }
    filled = {
        heading: values for heading, values in cells.items() if any(v not in (None, "") for v in values)
    }
    return order.tolist(), Table(tr("Lives"), list(filled), list(zip(*filled.values(), strict=True)))
