"""Comparing a component's lives by its kept columns: does one supplier's part last longer, and by how much?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from depotrcm.base.exhibits import Cell, Chart, Column, Exhibit, Note, Table
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.base.units import with_unit
from depotrcm.life.checks.cases import Cases, as_groups
from depotrcm.life.checks.effects import conclusion, effects_table, shapes_differ, usual_point
from depotrcm.life.checks.parts import groups_in
from depotrcm.life.fitting.weibull_regression import MOST_GROUPS, Regression, is_numeric
from depotrcm.life.plots.cautions import Layer, on_weibull_paper
from depotrcm.life.results import NoFit


@dataclass(frozen=True)
class Factor:
    """A column, taken as `numeric` amounts or as the names of groups."""

    column: str
    numeric: bool = False


def factors_of(cases: Cases) -> list[Factor]:
    """Return each way in which a column can enter a regression."""
    found = []
    for name in map(str, cases.columns):
        column = cases.columns[name]
        found += [Factor(name, True)] * is_numeric(column) + [Factor(name)] * (
            column.nunique() <= MOST_GROUPS + 1
        )
    return found


class Comparison:
    """The regression of some cases on a few factors. It is None, with a `refusal`, where the lives settle none.

    `groups` lists each group of each factor that is not numeric, and `usual` gives a value for every factor.
    """

    def __init__(self, cases: Cases, factors: Sequence[Factor], progress: Progress) -> None:
        self.factors, self.refusal = tuple(factors), ""
        table = pd.DataFrame({
            each.column: cases.columns[each.column] if each.numeric else as_groups(cases.columns[each.column])
            for each in factors
        })  # fmt: skip
        self._cases, self.regression = replace(cases, columns=table), None
        self.groups = {
            each.column: sorted(set(table[each.column]) - {""}) for each in factors if not each.numeric
        }
        try:
            self.regression = Regression(cases.lives, table)
        except NoFit as error:
            self.refusal = str(error)
        self.usual = usual_point(self.regression) if self.regression else {}
        self.shapes_differ = bool(self.regression and shapes_differ(self.regression, cases.lives, progress))

    @property
    def plain_groups(self) -> bool:
        """Whether there is one factor, whose groups can be fitted one by one."""
        return len(self.factors) == len(self.groups) == 1

    def shares_a_shape(self, point: dict[str, str | float]) -> bool:
        """Tell whether the parts at `point` are fitted by the regression, and not on their own lives alone."""
        if not self.plain_groups:
            return True
        ((column, group),) = point.items()
        return bool(self.regression and not self.shapes_differ and group in self.regression.groups[column])

    def exhibits(self) -> list[Exhibit]:
        if not (regression := self.regression):
            return [Note(self.refusal, "warning"), self._chart(), self._counts()]
        notes = [Note(conclusion(regression, factor.column), "lead") for factor in self.factors]
        if self.shapes_differ:
            text = "The groups' shapes differ too, so the ratio changes with age. Each is fitted on its own lives."
            notes.append(Note(text, "warning"))
        if unused := int(self._cases.lives.count[~regression.used].sum()):
            lives = counted(unused, "life", "lives")
            notes.append(Note(f"Not in the regression, for a blank or a group with no failure: {lives}."))
        return [*notes, self._chart(), effects_table(regression), self._counts()]

    def _sets(self) -> dict[str, Cases]:
        cases = self._cases
        return {
            name: cases.only(chosen)
            for name, chosen in sorted(groups_in(cases, self.factors[0].column).items())
        }

    def _chart(self) -> Chart:
        column, layers = self.factors[0].column, []
        for name, each in self._sets().items():
            shared = self.regression if self.plain_groups and self.shares_a_shape({column: name}) else None
            layers.append(Layer(name, each.lives, shared.model({column: name}) if shared else each.weibull))
        return on_weibull_paper(f"Lives by {column}", layers, self._cases.unit)

    def _counts(self) -> Table:
        rows: list[list[Cell]] = []
        for name, each in self._sets().items():
            own = each.weibull
            figures = [own.shape, own.scale, float(own.quantile(0.1))] if own else [None] * 3
            rows.append([name, each.lives.failures, each.lives.suspensions, *figures])
        unit = self._cases.unit
        columns = [
            *map(Column, (self.factors[0].column, "Failures", "Suspensions")), Column("Shape", 3),
            Column(with_unit("Scale", unit), 4), Column(with_unit("B10", unit), 4),
        ]  # fmt: skip
        more = len(self.groups.get(self.factors[0].column, ())) > len(rows)
        return Table("Each on its own lives" + ": those with most failures" * more, columns, rows)
