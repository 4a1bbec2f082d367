"""Two components, failure modes or batches on one plot."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Exhibit, Note
from depotrcm.base.figures import day
from depotrcm.base.progress import Progress
from depotrcm.life import fitted_on, lives_compared, repairs_compared, trend_of
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import Sample, Selection, sample_of
from depotrcm.records.lives import Lives
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.fits.page import Page
from depotrcm_app.plots.sections import ExhibitsView
from depotrcm_app.text import tr
from depotrcm_app.widgets.fields import ChoiceField, TextField, date_field
from depotrcm_app.widgets.layout import STRETCH, captioned, column, fill, row
from depotrcm_app.workspace import Workspace

_Named = list[tuple[str, Lives]]


@dataclass(frozen=True)
class _Batch:
    """A way to part a component's own lives in two."""

    by: str


_BY_DATE, _BY_VEHICLE, _BY_POSITION, _BY_FIRST = map(_Batch, ("date", "asset", "position", "first"))


class ComparePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.exhibits: list[Exhibit] = []
        self.other, self.since, self.names = ChoiceField({}), date_field(tr("Date")), TextField()
        self.other.setMinimumWidth(320)
        self.names.setAccessibleName(tr("Batch"))
        self.since.setAccessibleName(tr("Date"))
        self.view = ExhibitsView()
        for field in (self.other, self.since, self.names):
            field.edited.connect(self._compare)
        heading = row(*captioned(tr("Compare"), self.other), self.since, self.names, STRETCH)
        fill(self, column(heading, self.view, grow=self.view), 4)

    def suits(self, analysis: Analysis) -> bool:
        timed = analysis.trend is None or analysis.trend.timed
        return analysis.sample is not None and analysis.sample.regression is None and timed

    def offer(self, analysis: Analysis) -> None:
        self.exhibits = []
        super().offer(analysis)

    def draw(self, analysis: Analysis) -> None:
        assert analysis.sample
        own, listed = analysis.request.selection, components(analysis.snapshot)
        others = [
            Selection(component=name) for name, c in listed.items() if bool(c.repairs) == bool(analysis.trend)
        ]
        others += [Selection(component=own.component, mode=mode) for mode in listed[own.component].modes]
        choices: dict[object, str] = {}
        if analysis.sample.log.shape == "event log" and not own.gaps and not analysis.trend:
            choices = {
                _BY_FIRST: tr("First parts with replacements"),
                _BY_DATE: tr("Parts fitted before and since a date"),
                _BY_VEHICLE: tr("Some vehicles with the rest"),
                _BY_POSITION: tr("Some positions with the rest"),
            }
        choices |= {other: tr("With {}").format(other.name) for other in others if other.name != own.name}
        self.other.set_choices(choices)
        self._compare()

    def _compare(self) -> None:
        analysis, other = self.analysis, self.other.value()
        self.since.setVisible(other == _BY_DATE)
        self.names.setVisible(other in (_BY_VEHICLE, _BY_POSITION))
        self.names.editor.setPlaceholderText("7001-7010; 7015" if other == _BY_VEHICLE else "1; 2")
        if analysis is None or analysis.sample is None:
            return
        self._show([] if other else [Note(tr("The fault book has nothing to compare this with."))])
        if other:
            split = partial(_batches, analysis.sample, other, self.since.value(), self.names.value())
            work = partial(_compared, analysis, other, split)
            self.work_out(tr("Comparing"), work, self._show, lambda why: self.view.show_exhibits([Note(why)]))

    def _show(self, exhibits: list[Exhibit]) -> None:
        self.exhibits = exhibits
        self.view.show_exhibits(exhibits)


def _compared(
    analysis: Analysis, other: Selection | _Batch, split: Callable[[], _Named], progress: Progress
) -> list[Exhibit]:
    if isinstance(other, _Batch):
        return lives_compared(split(), analysis.options, analysis.unit, progress)
    sample = sample_of(analysis.snapshot, other)
    group = sample.group
    if analysis.trend and group.recurrences:
        trend = trend_of(sample.log, group, analysis.options.confidence)
        return repairs_compared([(analysis.name, analysis.trend), (other.name, trend)], analysis.unit)
    named = [(analysis.name, analysis.lives), (other.name, group.lives)]
    same_parts = other.component == analysis.request.selection.component
    return lives_compared(named, analysis.options, analysis.unit, progress, independent=not same_parts)


def _batches(sample: Sample, batch: _Batch, since: object, names: str) -> _Named:
    dates = fitted_on(sample.log, sample.group)
    if batch == _BY_FIRST:
        titles, chosen = (tr("First parts"), tr("Replacements")), np.isnat(dates)
    elif batch == _BY_DATE:
        if not isinstance(since, date):
            raise InputError(tr("Type the date from which the new batch was fitted."))
        titles = (tr("Fitted before {}").format(day(since)), tr("Fitted since"))
        if "in_service" in sample.log.fleet:
            entered = sample.log.fleet["in_service"].reindex(sample.group.origins["asset"])
            dates = np.where(np.isnat(dates), entered.to_numpy(dtype="datetime64[s]"), dates)
        chosen = ~(dates >= np.datetime64(since))
    else:
        if not names:
            raise InputError(
                tr("Type those in the first batch. Separate them with ; and give a range as 1-9.")
            )
        titles, chosen = (names, tr("The rest")), _listed(sample, batch.by, names)
    if chosen.all() or not chosen.any():
        raise InputError(tr("That puts every life in the same batch."))
    return [(titles[0], sample.group.lives.only(chosen)), (titles[1], sample.group.lives.only(~chosen))]


def _listed(sample: Sample, column: str, names: str) -> NDArray[np.bool_]:
    """Return which lives have a vehicle or a position that is in a list such as "7001-7010; 7015"."""
    values = sample.group.origins[column]
    known, chosen = [str(value) for value in values.unique()], []
    for name in filter(None, (part.strip() for part in re.split("[;,]", names))):
        found = [value for value in known if value.casefold() == name.casefold()]
        if not found and (span := re.fullmatch(r"(\d{1,18}) *[-–] *(\d{1,18})", name)):
            found = [
                v for v in known if re.fullmatch(r"\d{1,18}", v) and int(span[1]) <= int(v) <= int(span[2])
            ]
        if not found:
            raise InputError(tr("No life of this component has {}.").format(name))
        chosen += found
    return values.isin(chosen).to_numpy()
