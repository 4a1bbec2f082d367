"""Lives by supplier, route, temperature or any other kept column: which last longer, and a fit for each."""

from functools import partial

from PySide6.QtCore import Signal

from depotrcm.base.exhibits import Exhibit, Note
from depotrcm.base.progress import Progress
from depotrcm.life import Comparison, Factor, factors_of
from depotrcm.project.models.fits import Sample, adopt_groups, sample_of
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.fits.page import Page
from depotrcm_app.plots.sections import ExhibitsView
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField, number_field
from depotrcm_app.widgets.layout import STRETCH, button, captioned, column, fill, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Workspace

_MOST_FACTORS = 3


class _Term:
    """The choice of one column, and of the value at which to fit."""

    def __init__(self, title: str) -> None:
        self.factor, self.group, self.number, self.caption = (
            ChoiceField({}),
            ChoiceField({}),
            number_field(),
            label(wrap=False),
        )
        self.factor.setMinimumWidth(150)
        self.group.setMinimumWidth(90)
        self.number.setFixedWidth(80)
        self.chooser = row(*captioned(title, self.factor))
        self.value = row(self.caption, self.group, self.number)

    def show(self, comparison: Comparison | None, given: dict[str, str | float]) -> None:
        factor = self.factor.value()
        self.value.setVisible(bool(comparison and factor in comparison.factors))
        if comparison and factor in comparison.factors:
            groups, usual = comparison.groups.get(factor.column, []), comparison.usual.get(factor.column)
            self.caption.setText(factor.column)
            self.group.set_choices({group: group for group in groups})
            field, other = (self.number, self.group) if factor.numeric else (self.group, self.number)
            value = given.get(factor.column)
            field.set_value(
                value
                if (isinstance(value, float) if factor.numeric else value in groups)
                else usual or next(iter(groups), usual)
            )
            field.setAccessibleName(factor.column)
            field.show()
            other.hide()


class GroupsPage(Page):
    """`selected` gives the Selection of a group to fit. `adopting` gives the work of adopting a fit for each."""

    selected = Signal(object)
    adopting = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.exhibits: list[Exhibit] = []
        self._sample: Sample | None = None
        self._comparison: Comparison | None = None
        self._wanted: list[Factor] = []
        self.terms = [_Term(tr("and") if place else tr("Compare by")) for place in range(_MOST_FACTORS)]
        self.view, self.notice = ExhibitsView(), Notice()
        self.fit_button = button(tr("Fit these parts"), self._select)
        self.adopt_button = button(tr("Adopt a fit for each group"), self._adopt)
        for term in self.terms:
            term.factor.edited.connect(self._edited)
        choosers = row(*(term.chooser for term in self.terms), STRETCH)
        self._actions = row(*(term.value for term in self.terms), self.fit_button, STRETCH, self.adopt_button)
        for unused in (self._actions, *(term.chooser for term in self.terms[1:])):
            unused.hide()
        fill(self, column(choosers, self.view, self._actions, self.notice, grow=self.view), 4)

    def suits(self, analysis: Analysis) -> bool:
        return analysis.comparable

    def offer(self, analysis: Analysis) -> None:
        selection = analysis.request.selection
        if selection.where:
            self._wanted = [Factor(name, not isinstance(value, str)) for name, value in selection.where]
        elif not self.analysis or self.analysis.name != analysis.name:
            self._wanted = [Factor(each.names[0]) for each in analysis.cautions or () if each.kind == "group"]
        self.exhibits, self._sample = [], None
        super().offer(analysis)

    def compare_by(self, name: str) -> None:
        self._wanted = [Factor(name)]
        if self.analysis:
            self.draw(self.analysis)

    def draw(self, analysis: Analysis) -> None:
        def work(_: Progress) -> tuple[Sample, list[Factor]]:
            whole = analysis.request.selection.but(where=(), one_shape=False)
            sample = sample_of(analysis.snapshot, whole)
            return sample, factors_of(sample.cases)

        self._clear([])
        self.work_out(tr("Listing the columns"), work, lambda found: self._list(*found))

    def _list(self, sample: Sample, factors: list[Factor]) -> None:
        self._sample = sample
        titles = {
            each: tr("{}, as groups").format(each.column) if Factor(each.column, True) in factors and not each.numeric
            else each.column
            for each in factors
        }  # fmt: skip
        wanted = [each if each in factors else Factor(each.column, True) for each in self._wanted]
        wanted = [each for each in wanted if each in factors] or factors[-1:]
        for place, term in enumerate(self.terms):
            term.factor.set_choices({None: tr("Nothing else"), **titles} if place else titles)
            term.factor.set_value(wanted[place] if place < len(wanted) else None)
        self._edited()

    def _edited(self) -> None:
        chosen = [term.factor.value() for term in self.terms]
        for place, term in enumerate(self.terms):
            term.chooser.setVisible(not place or any(chosen[place - 1 :]))
        self._wanted = factors = [each for each in chosen if each]
        if not (factors and (sample := self._sample)):
            self._clear([Note(tr("The fault book has no column by which to compare these lives."))])
        elif len({each.column for each in factors}) < len(factors):
            self._clear([Note(tr("Choose each column once."), "warning")])
        else:
            self._clear([])

            def work(progress: Progress) -> tuple[Comparison, list[Exhibit]]:
                comparison = Comparison(sample.cases, factors, progress)
                return comparison, comparison.exhibits()

            self.work_out(
                tr("Comparing the groups"),
                work,
                lambda found: self._show(*found),
                lambda why: self._clear([Note(why)]),
            )

    def _clear(self, notes: list[Exhibit]) -> None:
        self.workspace.background.drop(self, "draw")
        self._comparison, self.exhibits = None, []
        self._actions.hide()
        self.notice.clear()
        self.view.show_exhibits(notes)

    def _show(self, comparison: Comparison, exhibits: list[Exhibit]) -> None:
        self._comparison, self.exhibits = comparison, exhibits
        self.view.show_exhibits(exhibits)
        for term in self.terms:
            term.show(comparison, dict(self.analysis.request.selection.where) if self.analysis else {})
        self.adopt_button.setVisible(comparison.plain_groups)
        self._actions.setVisible(comparison.plain_groups or comparison.regression is not None)

    def _select(self) -> None:
        if not (self._comparison and self._sample):
            return
        point: dict[str, str | float] = {}
        for term in self.terms:
            if factor := term.factor.value():
                point[factor.column] = value = (term.number if factor.numeric else term.group).value()
                if factor.numeric and not isinstance(value, float):
                    self.notice.say(tr("Type a number for {}.").format(factor.column), "error")
                    return
        shared = self._comparison.shares_a_shape(point)
        self.selected.emit(self._sample.selection.but(where=list(point.items()), one_shape=shared))

    def _adopt(self) -> None:
        if self._comparison and self._sample:
            self.adopting.emit(
                partial(adopt_groups, selection=self._sample.selection, comparison=self._comparison)
            )
