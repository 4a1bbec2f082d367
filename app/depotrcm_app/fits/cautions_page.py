"""A fit's cautions: the plot that shows each, and the engineer's written answer."""

from PySide6.QtCore import Signal

from depotrcm.life import Caution, caution_chart
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.fits.page import Page
from depotrcm_app.plots.chart import ChartView
from depotrcm_app.text import tr
from depotrcm_app.widgets.fields import ChoiceField, TextField
from depotrcm_app.widgets.layout import STRETCH, button, captioned, column, fill, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Workspace


class CautionsPage(Page):
    """`chosen` says that another caution is in view. `answered` gives the text of an answer to it."""

    chosen = Signal()
    answered = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.which, self.chart, self.notice = ChoiceField({}), ChartView(), Notice()
        self.answer = TextField()
        self.answer_button = button("", self._answer)
        self.answer.editor.returnPressed.connect(self._answer)
        self.which.edited.connect(self._choose)
        self._chooser = row(*captioned(tr("Caution"), self.which), STRETCH)
        answering = row(*captioned(tr("Answer"), self.answer), self.answer_button, grow=self.answer)
        fill(self, column(self._chooser, self.chart, answering, self.notice, grow=self.chart), 4)

    @property
    def caution(self) -> Caution | None:
        cautions = self.analysis.cautions if self.analysis else None
        return cautions[self.which.value() or 0] if cautions else None

    def suits(self, analysis: Analysis) -> bool:
        return bool(analysis.cautions)

    def offer(self, analysis: Analysis) -> None:
        cautions, adopted = analysis.cautions or (), analysis.adopted
        self.which.set_choices({place: caution.headline for place, caution in enumerate(cautions)})
        waiting = (
            place for place, caution in enumerate(cautions) if not (adopted and adopted.answer_to(caution))
        )
        self.which.set_value(next(waiting, 0))
        self._chooser.setVisible(len(cautions) > 1)
        super().offer(analysis)

    def draw(self, analysis: Analysis) -> None:
        caution, sample, fit, adopted = self.caution, analysis.sample, analysis.fit, analysis.adopted
        assert caution and fit
        answer = adopted.answer_to(caution) if adopted else None
        self.answer.set_value(answer.text if answer else "")
        self.answer.editor.setPlaceholderText(
            tr("Only if the parts were sound, say why they were changed. They then count as survivors")
            if caution.kind == "condition"
            else tr("Or say why the fit can be used as it is. An auditor will read this")
        )
        self.answer_button.setText(tr("Keep this answer") if adopted else tr("Adopt with this answer"))
        self.notice.clear()
        self.chart.setVisible(sample is not None)
        if sample:
            self.work_out(
                tr("Drawing the caution"),
                lambda _: caution_chart(caution, sample.cases, fit),
                self.chart.show_chart,
            )

    def _choose(self) -> None:
        if self.analysis:
            self.draw(self.analysis)
            self.chosen.emit()

    def _answer(self) -> None:
        text, caution = self.answer.editor.text().strip(), self.caution
        adopted = self.analysis.adopted if self.analysis else None
        if text or (adopted and caution and adopted.answer_to(caution)):
            self.answered.emit(text)
        else:
            self.notice.say(
                tr("Write why this caution does not stand in the way. It is kept with the fit."), "error"
            )
            self.answer.setFocus()
