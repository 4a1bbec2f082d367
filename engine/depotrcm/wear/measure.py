"""All that one measure's readings show."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.figures import figure
from depotrcm.base.units import Unit
from depotrcm.life import Caution
from depotrcm.records.measurements import Limits
from depotrcm.tables import Names
from depotrcm.wear.backtest import BackTest
from depotrcm.wear.curves import Bend
from depotrcm.wear.faster import Faster
from depotrcm.wear.forecast import Present, Remark
from depotrcm.wear.model import Model
from depotrcm.wear.own_pace import end_at_own_pace
from depotrcm.wear.pooling import shared_variance
from depotrcm.wear.reach import Reach
from depotrcm.wear.resets import Resets
from depotrcm.wear.runs import Runs
from depotrcm.wear.track import Track

EPOCH = date(1970, 1, 1)
_FURTHEST_DAYS = 36_525
REMARKS = {
    Remark.NONE: "",
    Remark.ONE_READING: "One reading: it leans on the fleet's rate.",
    Remark.NO_WEAR: "No wear shows yet, so only a safe life is given.",
    Remark.PERHAPS_RESTORED: "Work is recorded since, but not on which position. Measure it again.",
    Remark.SUDDEN: "Its last reading is far more worn than the rest, and is taken as true. Measure it again.",
    Remark.DOUBTED: "Its last reading is in doubt, but is taken as true to be safe. Measure it again.",
    Remark.PAST: "Its last reading is at or past the limit.",
    Remark.RESTORED: "Restored since its last reading, by the record. Its life counts from then.",
}


@dataclass(frozen=True)
class Remaining:
    """The use left: the median `value`, and a 90% interval whose `lower` end is the safe life. None is unknown."""

    lower: float | None
    value: float | None
    upper: float | None


@dataclass(frozen=True)
class PartLife:
    """`remaining` counts from `use`, which is that of the `last` reading. It is None without a limit or a rate."""

    asset: str
    position: str
    measure: str
    last: float
    use: float
    read_on: date | None
    rate: float | None
    remaining: Remaining | None
    safe_until: date | None
    likely_until: date | None
    remark: str


def date_of(day: float) -> date | None:
    """Return a day that counts from 1970 as a date. One that is unknown or a lifetime away is None."""
    return EPOCH + timedelta(days=int(day // 1)) if abs(day) < 2 * _FURTHEST_DAYS else None


def _spelt(names: Names, places: Places) -> list[str]:
    return [names.labels[code] for code in names.codes[places].tolist()]


def _dates(days: Floats) -> list[date | None]:
    return [date_of(day) for day in days.tolist()]


def _known(values: Floats) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]


@dataclass(frozen=True, eq=False)
class MeasureWear:
    """`rate`, `rate_sd`, `start` and `noise` are the plain model's, and None where the readings show no rate.

    The other fields are the working: `whole` has every reading, `track` those in use, and `unused` the reason
    for each of the others by its place in `whole`. `limit` is each part's, in wear.
    `doubts` are those of the `warnings` that are about single readings, and the text of each of the `cautions` is
    among them too. `faster` is None where it could not be tested whether wear speeds up.
    """

    name: str
    limits: Limits
    back_test: BackTest | None
    warnings: tuple[str, ...]
    whole: Track
    track: Track
    unused: Mapping[int, str]
    found: Resets
    runs: Runs
    model: Model | None
    present: Present
    limit: Floats
    doubts: tuple[str, ...] = ()
    faster: Faster | None = None
    cautions: tuple[Caution, ...] = ()

    @property
    def unit(self) -> Unit | None:
        """The unit of use."""
        return self.track.source.unit

    @property
    def value_unit(self) -> str:
        return self.track.source.units.get(self.name, "")

    def value_text(self, value: float, digits: int = 6) -> str:
        return f"{figure(value, digits)} {self.value_unit}".strip()

    @cached_property
    def left_out(self) -> frozenset[int]:
        """The places in `whole` of the readings that the engineer has left out."""
        return frozenset(place for place, reason in self.unused.items() if reason.startswith("Left out"))

    @cached_property
    def order(self) -> Places:
        """The parts' places, with the least safe life first."""
        return np.argsort(self.left[0], kind="stable")

    @property
    def readings(self) -> int:
        """The number of readings in use."""
        return len(self.track)

    @property
    def resets(self) -> int:
        return int(np.count_nonzero(self.found.causes))

    @property
    def rate(self) -> float | None:
        """The fleet's mean wear for each unit of use, whichever way the measure runs."""
        return max(self.runs.lines.rate, 0.0) if self.runs.lines else None

    @property
    def rate_sd(self) -> float | None:
        return self.runs.lines.rate_sd if self.runs.lines else None

    @property
    def start(self) -> float | None:
        return self.track.sign * self.runs.lines.start if self.runs.lines else None

    @property
    def noise(self) -> float | None:
        return self.runs.lines.noise if self.runs.lines else None

    @property
    def bend(self) -> Bend:
        return self.model.paths.curve.bend if self.model else "straight"

    def _at(self, wear: Floats | float) -> Mask:
        present = self.present
        return np.asarray((self.track.wear[present.reading] >= wear) & (present.remarks != Remark.RESTORED))

    @cached_property
    def past(self) -> Mask:
        """Marks the parts whose last reading is at or past the limit."""
        return self._at(self.limit)

    @property
    def past_control(self) -> Mask:
        return self._at(np.nan if self.limits.control is None else self.track.sign * self.limits.control)

    @cached_property
    def left(self) -> Floats:
        """The safe, median and longest use left of each part, in three rows. What is unknown is NaN."""
        left = self.left_to(self.limit)
        left[0, self.past] = 0
        left[1] = np.where(self.past & np.isnan(left[1]), 0, left[1])
        return left

    def left_to(self, wear: Floats) -> Floats:
        """Return the safe, median and longest use until each part has this wear."""
        left = self.present.left_to(wear)
        left = self.faster.shortened(self.present, left, wear) if self.faster else left
        at_own_pace = self._left_at_own_pace(wear)
        left[0] = np.where(at_own_pace < left[0], at_own_pace, left[0])
        return left

    def _left_at_own_pace(self, wear: Floats) -> Floats:
        """A reading that the fit doubts still counts here. One that the engineer has left out does not."""
        if not (self.rate and self.noise):
            return np.full(len(wear), np.nan)
        kept = np.ones(len(self.whole), bool)
        kept[list(self.left_out)] = False
        whole = self.whole.only(kept)
        last = np.searchsorted(whole.part, self.track.part[self.present.reading], side="right") - 1
        ends = end_at_own_pace(whole, last, self.noise, self.rate, wear)
        return np.where(
            self.present.remarks == Remark.RESTORED, np.nan, np.maximum(ends - self.present.use, 0)
        )

    @cached_property
    def reach(self) -> Reach:
        return Reach.of(self.runs, None if self.limits.new is None else self.track.sign * self.limits.new)

    @cached_property
    def extrapolated(self) -> Mask:
        """Marks the parts whose remaining life runs through wear that too few parts have been seen to reach."""
        return np.asarray(self.reach.falls_short_of(self.limit) & (self.left[0] > 0))

    @cached_property
    def read_within(self) -> Floats:
        """The use after which each extrapolated part may pass the wear that the readings speak of. Else it is NaN.

        The most worn parts are there already. They are read after the usual gap, or half their safe life if sooner.
        """
        known = self.left_to(np.full(len(self.limit), self.reach.seen))[0]
        gap = self.track.pace.gap if (self.track.gaps > 0).any() else np.inf
        soonest = np.minimum(gap, self.left[0] / 2)
        return np.where(self.extrapolated, np.minimum(np.fmax(known, soonest), self.left[0]), np.nan)

    @cached_property
    def days(self) -> Floats:
        """The days on which `left` runs out."""
        return np.asarray(self.present.day + self.left / self.present.daily)

    @cached_property
    def rates(self) -> Floats:
        """The rate of each part's present run, by the plain model."""
        lines, run = self.runs.lines, self.runs.run[self.present.reading]
        return lines.rates[run] if lines else np.full(len(run), np.nan)

    @cached_property
    def share_by_vehicle(self) -> float:
        """The share of the variance of rates that the runs of one vehicle have in common."""
        if self.model is None or not (variance := self.model.lines.covariance[1, 1]):
            return 0.0
        lines, squares = self.model.lines, self.model.lines.sums.age_squares
        weight = squares / (lines.noise**2 + squares * variance)
        shared = shared_variance(lines.sums.rate - lines.rate, weight, self.runs.asset[self.runs.firsts])
        return float(min(shared / variance, 1.0))

    def parts_at(self, places: Places, days: Floats | None = None) -> list[PartLife]:
        """Return some parts. `days` are those on which safe and likely lives end, if not the sheet's own."""
        present, track, reading = self.present, self.track, self.present.reading[places]
        remarks = np.where(self.past[places], Remark.PAST, present.remarks[places] * (self.model is not None))
        lives = zip(*map(_known, self.left[:, places]), strict=True)
        safe, likely = (self.days if days is None else days)[:2, places]
        beyond = self.extrapolated[places].tolist()
        columns = (
            _spelt(track.asset, reading), _spelt(track.position, reading), [self.name] * len(places),
            (track.sign * track.wear[reading]).tolist(), present.use[places].tolist(), _dates(track.day[reading]),
            _known(self.rates[places]), [None if life[0] is None else Remaining(*life) for life in lives],
            _dates(safe), _dates(likely), [self._remark(*own) for own in zip(remarks.tolist(), beyond, strict=True)],
        )  # fmt: skip
        return list(map(PartLife, *columns))

    def _remark(self, remark: Remark, extrapolated: bool) -> str:
        return f"{REMARKS[remark]} {self.weakness(extrapolated)}".strip()

    def doubt_about_reading(self, index: int) -> str:
        remark = Remark(self.present.remarks[index])
        return REMARKS[remark] if remark in (Remark.SUDDEN, Remark.DOUBTED) else ""

    def weakness(self, extrapolated: bool) -> str:
        """Say why the dates of a part are weak evidence, if they are. `extrapolated` is that part's mark."""
        reasons = ["it is extrapolated beyond the wear seen"] if extrapolated else []
        if self.model and self.back_test and self.back_test.failed:
            reasons.append("its back-test fails")
        return f"The forecast is weak: {' and '.join(reasons)}." if reasons else ""

    def part(self, index: int) -> PartLife:
        return self.parts_at(np.array([index]))[0]

    @cached_property
    def parts(self) -> tuple[PartLife, ...]:
        """Every part, by vehicle and position."""
        return tuple(self.parts_at(np.arange(len(self.limit))))
