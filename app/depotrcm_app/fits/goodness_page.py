"""The tests of fit. Their statistics come at once, and the bootstrap on request."""

from depotrcm.base.figures import percent
from depotrcm.base.progress import Progress
from depotrcm.life import Goodness, goodness_of_fit, goodness_table
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.fits.page import Page, show_whole
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import STRETCH, button, captioned, column, fill, row, scrolling
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace

_SAMPLES = 999


class GoodnessPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.tests: tuple[Goodness, ...] = ()
        self.headline, self.table = label(bold=True), TableView()
        self.level = ChoiceField({level: percent(level) for level in (0.1, 0.05, 0.01)})
        self.level.set_value(0.05)
        self.level.edited.connect(lambda: self._show(self.tests))
        self.run_button = button(tr("Run the bootstrap"), lambda: self._test(_SAMPLES))
        meaning = label(
            tr(
                "A small p-value says that the model does not describe these lives. The bootstrap simulates 999 "
                "samples from the model, suspended as the real parts were, and fits each again. Its seed is fixed, "
                "so it gives the same answer every time.\n\nThe textbook p-value is only for comparison with other "
                "programs. For Kolmogorov–Smirnov and Anderson–Darling it takes the model as known beforehand, "
                "which is far too kind, and takes every part to have failed."
            )
        )
        heading = row(self.headline, *captioned(tr("Level"), self.level), self.run_button, grow=self.headline)
        fill(self, scrolling(column(heading, self.table, meaning, STRETCH)), 8)

    def suits(self, analysis: Analysis) -> bool:
        return analysis.fit is not None and analysis.fit.bounds != "integrated" and len(analysis.lives) > 0

    def offer(self, analysis: Analysis) -> None:
        self._show(())
        super().offer(analysis)

    def draw(self, analysis: Analysis) -> None:
        self._test(0)

    def _test(self, samples: int) -> None:
        if self.analysis and self.analysis.fit:
            fit, lives = self.analysis.fit, self.analysis.lives

            def work(progress: Progress) -> tuple[Goodness, ...]:
                return goodness_of_fit(fit, lives, samples, progress=progress)

            self.work_out(tr("Testing the fit"), work, self._show)

    def _show(self, tests: tuple[Goodness, ...]) -> None:
        self.tests, level = tests, self.level.value()
        self.table.show_table(goodness_table(tests, level))
        show_whole(self.table)
        applying = [test for test in tests if test.statistic is not None]
        self.run_button.setEnabled(bool(applying))
        if rejecting := [test.test for test in tests if test.rejects(level)]:
            text = tr("The model is rejected at {} by {}.").format(percent(level), ", ".join(rejecting))
        elif any(test.p is not None for test in tests):
            text = tr("No test rejects the model at {}.").format(percent(level))
        else:
            text = tr("Run the bootstrap to test the model.") if applying else tr("No test applies.")
        self.headline.setText(text if tests else "")
