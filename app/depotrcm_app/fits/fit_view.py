"""One fit: its verdict, its cautions with the way on from each, the choices that make it, and its pages."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from depotrcm.base.figures import quantity
from depotrcm.life import Caution, advice, repair_advice, repair_verdict, safe_life_text, verdict
from depotrcm.project.models.fits import Selection, adopted_fits, fit_is_out_of_date
from depotrcm.tables import without_flags
from depotrcm_app.fits.analysis import Analysis, usual_request
from depotrcm_app.fits.assumptions_page import AssumptionsPage
from depotrcm_app.fits.calculator_page import CalculatorPage
from depotrcm_app.fits.cautions_page import CautionsPage
from depotrcm_app.fits.choices import Choices
from depotrcm_app.fits.compare_page import ComparePage
from depotrcm_app.fits.goodness_page import GoodnessPage
from depotrcm_app.fits.groups_page import GroupsPage
from depotrcm_app.fits.lives_page import LivesPage
from depotrcm_app.fits.model_pages import ModelsPage, PapersPage
from depotrcm_app.fits.page import Page
from depotrcm_app.fits.plot_pages import CurvesPage, PlotPage
from depotrcm_app.text import label, literal, tr
from depotrcm_app.widgets.layout import Tabs, column, fill, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Place, Workspace


class FitView(QWidget):
    """`analysis` is None while what is shown is not what the choices say."""

    def __init__(self, workspace: Workspace, adopt: QPushButton, withdraw: QPushButton) -> None:
        super().__init__()
        self.analysis: Analysis | None = None
        self._workspace, self._adopt, self._withdraw = workspace, adopt, withdraw
        self.title, self.verdict = label(wrap=False), label(scale=1.3, bold=True)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.advice, self.notice, self.choices = label(), Notice(), Choices()
        self.caution = Notice(tr("Show why"), lambda: self.pages.setCurrentWidget(self.cautions))
        # A quick fit replaces the last one without a flicker, and without moving the keyboard's focus.
        self._fading = QTimer(self, singleShot=True, interval=300)
        self._fading.timeout.connect(self._fade)
        self._make_pages()
        self.models.model_chosen.connect(self.choices.use_model)
        self.cautions.chosen.connect(self._show_caution)
        self.groups.selected.connect(self._fit_group)
        # The choices stand above all that changes its height, so that a field never moves while it is used.
        heading = row(self.title, withdraw, adopt, grow=self.title)
        answer = (self.verdict, self.advice, self.caution, self.notice)
        fill(self, column(heading, self.choices, *answer, self.pages, grow=self.pages))

    def _make_pages(self) -> None:
        workspace = self._workspace
        self.cautions, self.plot, self.curves = (
            CautionsPage(workspace),
            PlotPage(workspace),
            CurvesPage(workspace),
        )
        self.models, self.papers, self.tests = (
            ModelsPage(workspace),
            PapersPage(workspace),
            GoodnessPage(workspace),
        )
        self.calculator, self.groups = CalculatorPage(workspace), GroupsPage(workspace)
        self.compare, self.lives = ComparePage(workspace), LivesPage(workspace)
        self.assumptions = AssumptionsPage(workspace)
        self._pages: dict[Page, str] = {
            self.plot: tr("Plot"), self.cautions: tr("Cautions"), self.curves: tr("Curves"), self.models: tr("Models"),
            self.papers: tr("All papers"), self.tests: tr("Tests"), self.calculator: tr("Calculator"),
            self.groups: tr("Groups"), self.compare: tr("Compare"), self.lives: tr("Lives"),
            self.assumptions: tr("Assumptions"),
        }  # fmt: skip
        self.pages = Tabs()
        for page, title in self._pages.items():
            self.pages.addTab(page, title)
        # The page last asked for, to go back to after a component that it does not suit.
        self._wanted: Page | None = None
        self._arranging = False
        self.pages.currentChanged.connect(self._page_chosen)
        policy = self.pages.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.pages.setSizePolicy(policy)

    def hold(self) -> None:
        """Stop what is shown from being adopted or acted on."""
        self.analysis = None
        self._adopt.setEnabled(False)
        self._fading.start()

    def _fade(self) -> None:
        for widget in (self._withdraw, self.verdict, self.advice, self.caution, self.pages):
            widget.setEnabled(self.analysis is not None)

    def refuse(self, name: str, reason: str, adopted: bool) -> None:
        self.title.setText(name)
        self.verdict.setText(tr("No fit"))
        self.advice.clear()
        self.caution.clear()
        self.pages.hide()
        self._fading.stop()
        self._withdraw.setVisible(adopted)
        for widget in (self.verdict, self._withdraw):
            widget.setEnabled(True)
        self.notice.say(reason)

    def show_analysis(self, analysis: Analysis) -> None:
        self.analysis = analysis
        headline, meaning = _words(analysis)
        self.verdict.setText(headline)
        self.advice.setText(meaning)
        self.advice.setVisible(bool(meaning))
        self.notice.say(without_flags("\n".join(filter(None, [analysis.refusal, *analysis.warnings]))))
        if "Weibayes" in analysis.refusal:
            self.notice.offer(tr("Use Weibayes"), self.choices.use_weibayes)
        self._show_state(analysis)
        self._arrange(analysis)
        self._fade()
        self.pages.show()
        for page in self._pages:
            page.offer(analysis)
        self._show_caution()

    def _arrange(self, analysis: Analysis) -> None:
        self._arranging = True
        suiting = [page for page in self._pages if page.suits(analysis)]
        for place, page in enumerate(self._pages):
            self.pages.setTabVisible(place, page in suiting)
        withheld = any(caution.withholds for caution in analysis.cautions or ())
        usual = self.lives if analysis.refusal else self.cautions if withheld else self.plot
        self.pages.setCurrentWidget(self._wanted if self._wanted and self._wanted in suiting else usual)
        self._arranging = False

    def _show_state(self, analysis: Analysis) -> None:
        snapshot, name = analysis.snapshot, analysis.name
        adopted = adopted_fits(snapshot).get(name)
        stale = adopted is not None and fit_is_out_of_date(snapshot, name)
        if adopted is None:
            state = tr("not adopted") if analysis.fit else ""
        elif analysis.request.options is None:
            state = tr("adopted, but its lives are no longer in the fault book") if stale else tr("adopted")
        elif analysis.adopted:
            state = tr("adopted")
        elif not stale and analysis.request == usual_request(snapshot, name):
            state = tr("adopted without these checks. Adopt it again, or recompute")
        else:
            words = (
                tr("on today's lives. Adopted and out of date: {}") if stale else tr("on trial. Adopted: {}")
            )
            state = words.format(adopted.fit.model.described(adopted.unit))
        self.title.setText(f"{name}, {state}" if state else name)
        self._adopt.setVisible(analysis.sample is not None and analysis.trend is None)
        self._adopt.setEnabled(bool(analysis.fit and analysis.cautions is not None and not analysis.adopted))
        self._withdraw.setVisible(adopted is not None)

    def _page_chosen(self) -> None:
        if not self._arranging and isinstance(page := self.pages.currentWidget(), Page):
            self._wanted = page
        self.caution.button.setVisible(self.pages.currentWidget() is not self.cautions)

    def _show_caution(self) -> None:
        analysis, caution = self.analysis, self.cautions.caution
        if not (analysis and caution):
            self.caution.clear()
            return
        answer, others = (
            analysis.adopted and analysis.adopted.answer_to(caution),
            len(analysis.cautions or ()) - 1,
        )
        text = caution.text + (tr(" This fit has more cautions: see Cautions.") if others else "")
        self.caution.say(f"{text}\n{answer}" if answer else text, "note" if answer else "warning")
        if analysis.sample:
            title, action = self._way_on(analysis, caution)
            self.caution.offer(literal(title), lambda: action() if self.analysis is analysis else None)

    def _way_on(self, analysis: Analysis, caution: Caution) -> tuple[str, Callable[[], None]]:
        selection = analysis.request.selection

        def narrow(**changes: object) -> Callable[[], None]:
            return partial(self._fit_group, selection.but(**changes))

        if caution.kind == "group":
            return tr("Fit each group"), partial(self._compare_by, caution.names[0])
        if caution.kind == "vehicle":
            title = (
                tr("Fit without them") if caution.names[1:] else tr("Fit without {}").format(caution.names[0])
            )
            return title, narrow(without=(*selection.without, *caution.names))
        if caution.kind in ("unsettled", "reading"):
            place = Place("faults", page="Joined" if caution.kind == "unsettled" else "Books")
            return tr("Go to Fault data"), partial(self._workspace.go_to, place)
        if caution.since:
            return tr("Fit the parts since"), narrow(since=caution.since)
        other_lives: dict[str, tuple[str, dict[str, object]]] = {
            "repeats": (tr("Join the repeats"), {"joined": caution.age}),
            "condition": (tr("Count them as failures"), {"worn": True}),
        }
        if caution.kind in other_lives:
            title, changes = other_lives[caution.kind]
            return title, narrow(**changes)
        if caution.kind == "season":
            return tr("Show those failures"), partial(self._show_failures, analysis, caution.months)
        if caution.model and analysis.on_own_lives:
            titles = {"modes": tr("Combine the modes"), "mixture": tr("Fit a mixture")}
            return titles.get(caution.model, tr("Use that model")), partial(
                self.choices.use_model, caution.model
            )
        if caution.model and len(selection.where) == 1 and isinstance(selection.where[0][1], str):
            return tr("Fit this group alone"), narrow(one_shape=False)
        if caution.age:
            return tr("Reliability at {}").format(quantity(caution.age, analysis.unit)), partial(
                self._ask, caution.age
            )
        if caution.kind == "extrapolated":
            return tr("Choose other values"), partial(self.pages.setCurrentWidget, self.groups)
        return tr("Show the curves"), partial(self.pages.setCurrentWidget, self.curves)

    def _fit_group(self, selection: Selection) -> None:
        self._wanted = None
        self.choices.use_selection(selection)

    def _compare_by(self, name: str) -> None:
        self.pages.setCurrentWidget(self.groups)
        self.groups.compare_by(name)

    def _ask(self, age: float) -> None:
        self.pages.setCurrentWidget(self.calculator)
        self.calculator.ask_about(age)

    def _show_failures(self, analysis: Analysis, months: tuple[int, ...]) -> None:
        assert analysis.sample
        self._workspace.go_to(Place("faults", rows=analysis.sample.failures_in(months)))


def _words(analysis: Analysis) -> tuple[str, str]:
    """Return the headline, and what it means."""
    fit, trend, unit, cautions = analysis.fit, analysis.trend, analysis.unit, analysis.cautions
    if cautions is None:
        return tr("Checking the fit…"), ""
    if not fit:
        return (repair_verdict(trend, unit), repair_advice(trend, unit)) if trend else (tr("No fit"), "")
    bounded = fit.bounds != "none" and not any(caution.withholds for caution in cautions)
    return verdict(fit, unit, cautions), advice(
        fit, unit, cautions
    ) + f" {safe_life_text(analysis.safe, unit, analysis.reach)}" * bounded
