"""Fitting a component's lives, and adopting the fit."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from depotrcm.base.exhibits import Exhibit, Note, Section
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.life import goodness_table, ranking_table
from depotrcm.project.history.faults import FAULT_SOURCES, LIFE_SOURCES, components
from depotrcm.project.history.measurements import wear_sources
from depotrcm.project.models.fits import (
    FITS,
    LEFT_OUT,
    Answer,
    adopt_all,
    adopt_sample,
    adopted_fits,
    answer_caution,
    withdraw,
)
from depotrcm.project.storage import Edit, Snapshot, about
from depotrcm.reports.fits import Doubt, fit_exhibits, fit_sections
from depotrcm.reports.paper import Report
from depotrcm_app.background import Job
from depotrcm_app.fits.analysis import Analysis, Request, analyse, usual_request
from depotrcm_app.fits.fit_view import FitView
from depotrcm_app.fits.model_pages import ranking_of
from depotrcm_app.fits.overview import Overview
from depotrcm_app.fits.plot_pages import curves_of
from depotrcm_app.fits.typed_dialog import TypedDialog
from depotrcm_app.printing.actions import Build
from depotrcm_app.tab import Tab
from depotrcm_app.text import tooltip, tr
from depotrcm_app.wear.page import WearPage
from depotrcm_app.widgets.layout import STRETCH, EmptyOr, button, column, fill, row, split
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Place, Workspace

# An edit, the fits that it adopts, and why it leaves each of the others.
_Adopted = tuple[Edit, list[str], dict[str, str]]


class FitsTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.dialog: TypedDialog | None = None
        self.wear: WearPage | None = None
        self._name = ""
        # What the engineer is trying for each component. Only an adopted fit is stored.
        self._drafts: dict[str, Request] = {}
        self.adopt_button = button(tr("Adopt this fit"), self._adopt)
        self.withdraw_button = button(tr("Withdraw"), self._withdraw)
        self.all_button = button(tr("Adopt all"), lambda: self._adopt_many(adopt_all))
        self.all_button.setToolTip(tooltip(tr("Adopt each Weibull that has no caution, and list the rest.")))
        self.type_button = button(tr("Type in a model…"), self._type_in)
        self.export_button = button(tr("Export…"), lambda: self.send_out("excel"))
        self.overview, self.outcome = Overview(workspace), Notice(tr("Close"))
        self.view = view = FitView(workspace, self.adopt_button, self.withdraw_button)
        self.title, self.verdict, self.advice, self.notice = (
            view.title,
            view.verdict,
            view.advice,
            view.notice,
        )
        self.choices, self.pages, self.plot, self.curves = view.choices, view.pages, view.plot, view.curves
        self.models, self.papers, self.tests, self.lives = view.models, view.papers, view.tests, view.lives
        self.calculator, self.compare = view.calculator, view.compare
        self.overview.chosen.connect(self._choose)
        self.choices.requested.connect(self._try)
        self.choices.invalid.connect(self._hold)
        view.cautions.answered.connect(self._answer)
        view.groups.adopting.connect(self._adopt_many)
        buttons = row(self.all_button, self.type_button, self.export_button, STRETCH)
        self._right = column(view, grow=view)
        body = split(
            (column(self.overview, self.outcome, buttons, grow=self.overview), 450), (self._right, 890)
        )
        body.setStretchFactor(1, 1)
        self._content = EmptyOr(
            body,
            tr("Nothing to fit yet"),
            tr(
                "Life models are fitted to a fault book or to measurements, or typed in from a supplier or a paper."
            ),
            button(tr("Go to Fault data"), lambda: workspace.go_to(Place("faults"))),
            button(tr("Type in a model…"), self._type_in),
        )
        fill(self, self._content)

    @property
    def analysis(self) -> Analysis | None:
        return self.view.analysis

    def refresh(self, snapshot: Snapshot, before: Snapshot | None) -> None:
        if snapshot.same(before, *LIFE_SOURCES, FITS, LEFT_OUT, *wear_sources()):
            return
        if not snapshot.same(before, *FAULT_SOURCES):
            self._drafts.clear()
        self.outcome.clear()
        shown = self.overview.measures.get(self._name, self._name)
        self.overview.refresh(snapshot)
        names = self.overview.names
        self._content.show_content(bool(names))
        self.all_button.setEnabled(bool(components(snapshot).keys() - adopted_fits(snapshot).keys()))
        if names:
            self._choose(self._name if self._name in names else self.overview.row_of(shown) or names[0])
        else:
            self._hold()

    def reveal(self, place: Place) -> None:
        if place.component and (name := self.overview.row_of(place.component)):
            self._choose(name)

    def report(self) -> tuple[str, Build] | None:
        if not self.overview.names:
            return None
        if self.wear and self._name in self.overview.measures:
            return self.wear.report()
        snapshot, analysis = self.workspace.snapshot, self.analysis
        heading = Note(self.title.text(), "lead")
        tested = any(test.p is not None for test in self.tests.tests)
        extra = [goodness_table(self.tests.tests, self.tests.level.value())] * tested + self.compare.exhibits
        extra += self.view.groups.exhibits

        def build(progress: Progress) -> Report:
            sections = [
                *fit_sections(snapshot, progress.part(0, 0.8)),
                *_detail(analysis, heading, extra, progress.part(0.8, 1)),
            ]
            return Report(sections, header=tr("Life fits"), footer=about(snapshot).source)

        return tr("Life fits"), build

    def _choose(self, name: str) -> None:
        snapshot, self._name = self.workspace.snapshot, name
        self.overview.select(name)
        if name in self.overview.measures:
            self._show_measure(self.overview.measures[name])
            return
        if self.wear:
            self.wear.hide()
        self.view.show()
        request, adopted = self._drafts.get(name), adopted_fits(snapshot).get(name)
        request = request if request and request.options else usual_request(snapshot, name)
        component = components(snapshot).get(request.selection.component)
        self.choices.show_request(request, component, typed=bool(adopted and adopted.typed))
        self._analyse(request)

    def _show_measure(self, measure: str) -> None:
        self._hold()
        if self.wear is None:
            self.wear = WearPage(self.workspace)
            layout = self._right.layout()
            assert layout
            layout.addWidget(self.wear)
        self.view.hide()
        self.wear.show()
        self.wear.show_measure(measure)

    def _try(self, request: Request) -> None:
        self._drafts[self._name] = request
        self._analyse(request)

    def _hold(self) -> None:
        self.workspace.background.drop(self, "fit")
        self.view.hold()

    def _analyse(self, request: Request) -> None:
        self._hold()
        work, show = partial(analyse, self.workspace.snapshot, request), self.view.show_analysis
        job = Job(tr("Fitting {}").format(request.selection.name), work, show, self._refuse, interim=show)
        job.cancelled = lambda: self._refuse(tr("The fit was cancelled."), request)
        self.workspace.background.start(self, "fit", job)

    def _refuse(self, reason: str, again: Request | None = None) -> None:
        self.view.refuse(self._name, reason, self._name in adopted_fits(self.workspace.snapshot))
        if again:
            self.notice.offer(tr("Fit again"), lambda: self._analyse(again))

    def _adopt(self, answer: Answer | None = None) -> None:
        analysis, row_name = self.analysis, self._name
        if not (analysis and (sample := analysis.sample) and (fit := analysis.fit)):
            return
        earlier = adopted_fits(self.workspace.snapshot).get(analysis.name)
        answers = [*filter(None, [answer]), *(earlier.answers if earlier else ())]

        def store(edit: Edit) -> None:
            if self.workspace.apply(edit):
                self._drafts.pop(row_name, None)
                self._drafts.pop(analysis.name, None)
                if self._name == row_name and self.isVisible():
                    self._choose(analysis.name)

        job = Job(
            tr("Adopting {}").format(analysis.name),
            lambda _: adopt_sample(sample, fit, analysis.cautions, answers),
            store,
        )
        self.workspace.background.start(self, ("adopt", analysis.name), job)

    def _answer(self, text: str) -> None:
        if self.analysis and (caution := self.view.cautions.caution):
            if self.analysis.adopted:
                self.workspace.apply(
                    answer_caution(self.workspace.snapshot, self.analysis.name, caution, text)
                )
            else:
                self._adopt(Answer(caution=caution, text=text, on=date.today()))

    def _adopt_many(self, adopting: Callable[..., _Adopted]) -> None:
        snapshot = self.workspace.snapshot

        def store(found: _Adopted) -> None:
            edit, taken, left = found
            if not self.workspace.snapshot.same(snapshot, *LIFE_SOURCES, FITS, LEFT_OUT):
                self.outcome.say(tr("Nothing was adopted, since the fits changed meanwhile. Try again."))
            elif not taken or self.workspace.apply(edit):
                heading = tr("Adopted {}.").format(counted(len(taken), "fit"))
                heading += tr(" Left for you to look at:") * bool(left)
                lines = [heading, *(f"{name}: {reason}." for name, reason in left.items())]
                self.outcome.say("\n".join(lines), "warning" if left else "note")

        job = Job(tr("Adopting the fits"), lambda progress: adopting(snapshot, progress=progress), store)
        self.workspace.background.start(self, "adopt many", job)

    def _withdraw(self) -> None:
        self.workspace.apply(withdraw(self.analysis.name if self.analysis else self._name))

    def _type_in(self) -> None:
        adopted = adopted_fits(self.workspace.snapshot).get(self._name)
        earlier = adopted if adopted and adopted.typed else None
        self.dialog = dialog = TypedDialog(self.workspace, self._name if earlier else "", earlier, self)

        def adopted_it() -> None:
            self._drafts.pop(dialog.typed_name, None)
            self._choose(dialog.typed_name)

        dialog.accepted.connect(adopted_it)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()


def _detail(
    analysis: Analysis | None, heading: Note, extra: Sequence[Exhibit], progress: Progress
) -> list[Section]:
    """Return the fit that is on screen with its ranking and curves, and any tests and comparison made of it."""
    if not (analysis and analysis.chart and analysis.table) or analysis.cautions is None:
        return []
    exhibits: list[Exhibit] = [analysis.chart, analysis.table]
    if analysis.fit and analysis.calculator:
        fit = analysis.fit.model_copy(update={"warnings": analysis.warnings})
        doubt = Doubt(
            analysis.safe,
            analysis.cautions,
            analysis.sample.cases if analysis.sample else None,
            analysis.adopted,
            analysis.assumptions,
        )
        exhibits = fit_exhibits(
            analysis.name, fit, analysis.lives, analysis.unit, analysis.calculator, analysis.made, doubt
        )
        if analysis.on_own_lives:
            ranking = ranking_of(analysis, progress)
            exhibits += [ranking_table(ranking.fits, analysis.unit), *map(Note, ranking.notes)]
        exhibits += curves_of(analysis)
    return [Section(tr("Fit of {}").format(analysis.name), [heading, *exhibits, *extra])]
