"""Whether safe figures keep their word on records that break their models, and what that caution costs."""

from dataclasses import replace

import numpy as np
import scipy

from depotrcm.life import NoFit, fit, safe_life
from depotrcm.project.operations.checks.trend import rise_of
from depotrcm.records.columns import as_names
from depotrcm.records.faults.events.late_start import starts_late
from depotrcm.records.faults.events.lives import Ages, Slots, Watch
from depotrcm.records.faults.events.observed import Observed, PartKind
from depotrcm.studies import parse_study, run_study
from depotrcm.wear import Limits, Measurements, analyse
from measuring import Row
from support.broken_models import B10, LIMIT, UNSEEN_BEND, WEAR_CASES, coupling_rows, strip_fleet

SEED = 500_000
LOGS, FLEETS, DEPOTS = 100, 20, 200
# A true 5% passes 8% by chance in one set of 100 logs in 16, so the rows with that target take more.
LOGS_FOR_A_LEVEL = 300
MOST_WRONG = 8
NEAR_KM = 30_000
LIFE_CASES = {
    "half of the worn parts caught": {"caught": 0.5},
    "four fifths caught": {"caught": 0.8},
    "the book starts 2 years late": {"silent_years": 2},
    "the book starts 4 years late": {"silent_years": 4},
    "the book starts 4 years late, renewed by age": {"silent_years": 4, "renewed": "age"},
    "the book starts 4 years late, 6 trams": {"silent_years": 4, "vehicles": 6},
}
LIFE_LIMITS = {
    "worn parts among far more renewals by age": {"caught": 0.5, "renewed": "age"},
    "a book of 2 years after 6 silent ones, 6 trams": {"silent_years": 6, "vehicles": 6},
}


def share_row(what, hits, at_most=None, at_least=None, of="logs"):
    return Row(what, 100 * np.mean(hits), at_least, at_most, "%", f"{np.sum(hits):,} of {len(hits):,} {of}")


def lives_in(seed, **traits):
    """Return a book's lives, and whether it was taken to start late. Reading its cells would only add time."""
    columns = map(np.array, zip(*coupling_rows(seed, **traits), strict=True))
    day, vehicle, new, position, event, km = columns
    is_last = event == "Inspection"
    new, until, last = (column[is_last].astype(float) for column in (new, day, km))

    def ages(values):
        return Ages(values, np.zeros(len(values), bool), np.zeros(len(values), np.intp))

    fleet = list(map(str, vehicle[is_last]))
    watch = Watch(fleet, 0 * new, ages(0 * new), ages(last), np.ones(len(new), bool), new, until)
    began = np.maximum(new, day.min())
    late = replace(watch, began=began, start=ages(np.floor(last * (began - new) / (until - new))))
    slots = tuple(map(str, range(1, traits.get("positions", 2) + 1)))
    table = {
        "component": as_names(["Coupling"] * len(day)), "position": as_names(list(map(str, position))),
        "event": as_names([each.split()[-1].lower() for each in event]), "mode": as_names([""] * len(day)),
        "description": as_names([""] * len(day)),
        "vehicle": vehicle - 7001, "day": day.astype(float), "counts": np.ones(len(day), bool),
        **vars(ages(km.astype(float))),
    }  # fmt: skip
    observed = Observed(table, watch, {"Coupling": PartKind(Slots(slots))}, False, True, "km")
    is_late = starts_late(observed, late)
    return replace(observed, watch=late if is_late else watch).groups("km")["Coupling"].lives, is_late


def books(seed, count=LOGS, **traits):
    return [lives_in(seed + number, **traits) for number in range(count)]


def is_too_long(lives):
    try:
        return (safe_life(fit(lives), lives) or 0) > B10
    except NoFit:
        return False


def life_rows(seed):
    for place, (name, traits) in enumerate(LIFE_CASES.items()):
        hits = [is_too_long(lives) for lives, _ in books(seed + 1000 * place, LOGS_FOR_A_LEVEL, **traits)]
        yield share_row(f"Safe life above the true B10: {name}", hits, MOST_WRONG)
    for place, (name, traits) in enumerate(LIFE_LIMITS.items()):
        hits = [is_too_long(lives) for lives, _ in books(seed + 8_000 + 1000 * place, **traits)]
        yield share_row(f"A limit: safe life above the true B10, {name}", hits)
    complete = books(seed + 20_000, shape=5)
    for place, renewed in enumerate(("age", "calendar", "overhaul"), start=10):
        found = books(seed + 1000 * place, renewed=renewed)
        found += books(seed + 1000 * place + 500, renewed=renewed, positions=1)
        asked = [lives.in_doubt.any() for lives, _ in found]
        yield share_row(f"The caution `condition` on fleets renewed by {renewed}", asked, 10)
        complete += found
    yield share_row("Complete books that are taken to start late", [is_late for _, is_late in complete], 5)


def strips(seed, **traits):
    """Yield each fleet's measure, with the true life left of its parts."""
    for number in range(FLEETS):
        (vehicle, position, km, day, value), left = strip_fleet(seed + number, **traits)
        readings = Measurements.of(vehicle.astype(int), km, value, position=position.astype(int), unit="km")
        (measure,) = analyse(replace(readings, day=day), Limits(limit=LIMIT)).measures.values()
        yield measure, left[[4 * int(part.asset) + int(part.position) for part in measure.parts]]


def too_long(fleets):
    """Return which safe lives are too long: of all the parts short of the limit, and of those near it."""
    safe, true = np.concatenate([[measure.left[0], left] for measure, left in fleets], axis=1)
    return (safe > true)[true > 0], (safe > true)[(true > 0) & (true < NEAR_KM)]


def wear_rows(seed):
    warned = []
    for place, (name, traits) in enumerate(WEAR_CASES.items()):
        fleets = list(strips(seed + 1000 * place, **traits))
        every, near = too_long(fleets)
        yield share_row(f"Safe remaining life too long: {name}", every, MOST_WRONG, of="parts")
        yield share_row(f"The same, within {NEAR_KM:,} km of the limit", near, MOST_WRONG, of="parts")
        warned += [measure.extrapolated.any() for measure, _ in fleets]
        if not traits:
            now, before = np.concatenate(
                [[own.left[0], replace(own, faster=None).left[0]] for own, _ in fleets], axis=1
            )
            cost = 100 * (1 - np.median(now) / np.median(before))
            yield Row(
                "Straight wear: the median safe life shrinks by", cost, None, 3, "%", f"{len(now):,} parts"
            )
    yield share_row("The caution `extrapolated` on fleets that wear to their limit", warned, 0, of="fleets")
    fleets = list(strips(seed + 20_000, **UNSEEN_BEND))
    warned = [measure.extrapolated.any() for measure, _ in fleets]
    yield share_row(
        "The caution `extrapolated` where the limit was never neared", warned, None, 100, "fleets"
    )
    yield share_row(
        "A limit: safe remaining life too long past an unseen bend", too_long(fleets)[0], of="parts"
    )


class Checked:
    """A depot whose defects arise at 40 in a million km. Each is drawn with its own arrival and delay."""

    RATE, MEDIAN, WATCHED = 40e-6, 10_000, 10e6

    def __init__(self, random, delay, recorded=1.0):
        self.random, self.delay, self.recorded = random, delay, recorded

    def true_rate(self, interval):
        return 1e6 * self.RATE * np.mean(self.delay.cdf(interval * (np.arange(400) + 0.5) / 400))

    def events(self, interval, frequency=1.0):
        """Return where in the use watched each recorded finding and each failure lies, from 0 to 1."""
        places = self.random.random(self.random.poisson(self.RATE * self.WATCHED))
        places = places[
            self.random.random(len(places)) < (frequency(places) if callable(frequency) else frequency)
        ]
        failed = self.delay.ppf(self.random.random(len(places))) < self.random.uniform(
            0, interval, len(places)
        )
        return places[~failed & (self.random.random(len(places)) < self.recorded)], places[failed]

    def proposed(self, interval, accepted, frequency=1.0, renamed=0.0):
        found, failed = self.events(interval, frequency)
        is_stray = self.random.random(len(failed)) < renamed
        by_day = [np.histogram(own, 1000, (0, 1))[0] for own in (found, failed[~is_stray])]
        values = {
            "kind": "defects", "interval": interval, "inspections": round(self.WATCHED / interval),
            "found": len(found), "failures": int(np.sum(~is_stray)), "stray_failures": int(np.sum(is_stray)),
            "rise": rise_of(np.ones(1000), *by_day), "max_failures_per_million": accepted,
        }  # fmt: skip
        return run_study(parse_study(values)).longest_interval or interval

    def lengthens_unsafely(self, reviews=1, **traits):
        """The accepted rate is the true one a little past the first interval, or well past it after many reviews."""
        interval = self.random.uniform(5_000, 7_000)
        accepted = self.true_rate(interval * self.random.uniform(1.0, 1.25)) if reviews == 1 else 0.8
        for _ in range(reviews):
            longer = self.proposed(interval, accepted, **traits)
            if longer <= interval:
                break
            if self.true_rate(interval := longer) > accepted:
                return True
        return False


def check_rows(seed):
    random = np.random.default_rng(seed)
    usual = scipy.stats.weibull_min(3, scale=Checked.MEDIAN / np.log(2) ** (1 / 3))
    cases = {
        "delays that vary by 20%, over 6 reviews": (
            scipy.stats.lognorm(0.2, scale=Checked.MEDIAN),
            1,
            {"reviews": 6},
        ),
        "delays that vary by 15%, over 6 reviews": (
            scipy.stats.norm(Checked.MEDIAN, 1500),
            1,
            {"reviews": 6},
        ),
        "a tenth of the findings recorded": (usual, 0.1, {}),
        "no finding recorded": (usual, 0.0, {}),
        "defects 4 times as frequent as at first": (
            usual,
            1,
            {"frequency": lambda place: 0.25 + 0.75 * place},
        ),
        "defects only in the last fifth": (usual, 1, {"frequency": lambda place: place > 0.8}),
        "4 failures in 5 under another name": (usual, 1, {"renamed": 0.8}),
    }
    for name, (delay, recorded, traits) in cases.items():
        hits = [Checked(random, delay, recorded).lengthens_unsafely(**traits) for _ in range(DEPOTS)]
        yield share_row(f"Check lengthened unsafely: {name}", hits, MOST_WRONG, of="depots")
    virkler = Checked(random, scipy.stats.lognorm(0.07, scale=Checked.MEDIAN))
    hits = [virkler.lengthens_unsafely(reviews=6) for _ in range(DEPOTS)]
    yield share_row(
        "A limit: check lengthened unsafely, delays that vary by 7% as Virkler's", hits, of="depots"
    )
    steady = Checked(random, usual)
    hits = [steady.proposed(5_000, 4 * steady.true_rate(6_250)) > 5_000 for _ in range(DEPOTS)]
    yield share_row(
        "Steady checks that lengthen, at a quarter of the accepted rate", hits, None, 90, "depots"
    )


def measure(seed=SEED):
    yield from life_rows(seed)
    yield from wear_rows(seed + 250_000)
    yield from check_rows(seed)
