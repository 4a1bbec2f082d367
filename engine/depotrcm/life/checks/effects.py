"""What a regression says, in words and in tables: which parts last longer, and by how much."""

import scipy

from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.figures import figure, round_step
from depotrcm.base.progress import Progress
from depotrcm.life.checks.caution import Caution
from depotrcm.life.fitting.compound_fits import plain_weibull
from depotrcm.life.fitting.likelihood import log_likelihood
from depotrcm.life.fitting.weibull_regression import Point, Regression
from depotrcm.life.results import Estimate, NoFit
from depotrcm.records.lives import Lives

LEVEL = 0.05


def times_as_long(ratio: Estimate, than: str) -> str:
    """Return, for example, "2.88 times as long as Alfa (90% bounds 2.69 to 3.09)"."""
    bounds = f" (90% bounds {figure(ratio.lower or 0)} to {figure(ratio.upper or 0)})"
    return f"{figure(ratio.value)} times as long as {than}{bounds}"


def p_text(p: float) -> str:
    return f"p < {figure(0.001)}" if p < 0.001 else f"p = {figure(p, 2)}"


def difference_text(regression: Regression, column: str) -> str:
    """Return how the longest-lived group compares with the shortest, or what a rise in a number does."""
    usual = usual_point(regression)
    if column not in regression.groups:
        values = regression.columns[column][regression.used]
        step = round_step(float(values.max() - values.min()) / 10)
        ratio = regression.ratio({**usual, column: float(usual[column]) + step}, usual)
        return f"With {column} higher by {figure(step)}, parts last {times_as_long(ratio, 'before')}."
    groups = sorted(
        regression.groups[column], key=lambda group: regression.model({**usual, column: group}).scale
    )
    ratio = regression.ratio({**usual, column: groups[-1]}, {**usual, column: groups[0]})
    longest, shortest = (
        name if name[:2].isalpha() else f"{column} {name}" for name in (groups[-1], groups[0])
    )
    return f"{longest[:1].upper()}{longest[1:]} lasts {times_as_long(ratio, shortest)}."


def usual_point(regression: Regression) -> dict[str, str | float]:
    """Return the first group of each column of text, and the median of each column of numbers."""
    table = regression.columns[regression.used]
    return {
        name: regression.groups[name][0] if name in regression.groups else float(table[name].median())
        for name in map(str, table)
    }


def conclusion(regression: Regression, column: str) -> str:
    p, text = regression.p(column), difference_text(regression, column)
    if p <= LEVEL:
        return f"{text[:-1]}, {p_text(p)}."
    return f"No difference by {column} is shown ({p_text(p)}). As estimated: {text}"


def shapes_differ(regression: Regression, lives: Lives, progress: Progress) -> bool:
    """Tell whether the groups of a regression on one column of text need a shape each, by the likelihood ratio."""
    if len(regression.groups) != 1 or regression.columns.shape[1] != 1:
        return False
    ((column, groups),) = regression.groups.items()
    gain, tested = 0.0, 0
    for group in groups:
        own = lives.only((regression.columns[column] == group).to_numpy())
        try:
            if own.failures >= 5:
                gain += log_likelihood(plain_weibull(own, progress), own)
                gain -= log_likelihood(regression.model({column: group}), own)
                tested += 1
        except NoFit:
            continue
    return tested > 1 and bool(scipy.special.chdtrc(tested - 1, max(2 * gain, 0.0)) < LEVEL)


def values_beyond(regression: Regression, point: Point) -> tuple[Caution, ...]:
    """Return a caution for each number that lies outside those of the parts that were fitted."""
    found = []
    for name, value in point.items():
        values = regression.columns[name][regression.used]
        if not isinstance(value, str) and not values.min() <= value <= values.max():
            text = (
                f"The parts had {name} from {figure(values.min(), 6)} to {figure(values.max(), 6)}. At "
                f"{figure(value, 6)} the life rests on the regression alone."
            )
            found.append(
                Caution(
                    kind="extrapolated", headline=f"{name} lies beyond the data", text=text, names=(name,)
                )
            )
    return tuple(found)


def effects_table(regression: Regression) -> Table:
    rows: list[list[Cell]] = []
    tests = {str(column): p_text(regression.p(str(column))) for column in regression.columns}
    for effect in regression.effects():
        ratio, column = effect.ratio, effect.column
        what = "Each 1 more" if effect.group is None else f"{effect.group} ÷ {regression.groups[column][0]}"
        rows.append([column, what, ratio.value, ratio.lower, ratio.upper, tests[column], effect.term])
    rows.append(["Constant", None, None, None, None, None, regression.intercept])
    columns = [
        Column("Column"), Column("Compared"), Column("Life ratio", 5), Column("Lower", 4), Column("Upper", 4),
        Column("Test"), Column("Term of ln(scale)", 7),
    ]  # fmt: skip
    return Table(
        f"Weibull regression with one shape, {figure(regression.shape, 5)}; 90% bounds", columns, rows
    )
