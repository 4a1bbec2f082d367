"""What the safe life assumes, and which of that was tested on these lives."""

from depotrcm.base.assumptions import assumption_notes
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.fits.page import Page
from depotrcm_app.plots.sections import ExhibitsView
from depotrcm_app.widgets.layout import fill
from depotrcm_app.workspace import Workspace


class AssumptionsPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.lines = ExhibitsView()
        fill(self, self.lines, 4)

    def suits(self, analysis: Analysis) -> bool:
        return bool(analysis.assumptions)

    def draw(self, analysis: Analysis) -> None:
        self.lines.show_exhibits(assumption_notes("the safe life", analysis.assumptions))
