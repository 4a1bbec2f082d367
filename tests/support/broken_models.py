"""Simulated depots that break an assumption of the product's models. None is written with the product's help."""

from datetime import date, timedelta

import numpy as np

START = date(2016, 1, 1)
SHAPE, SCALE = 3, 200_000
B10 = SCALE * (-np.log(0.9)) ** (1 / SHAPE)
NEW, CHANGED_AT, LIMIT = 32.0, 23.5, 22.0
_HEADER = "Date,Vehicle,Commissioned,Component,Position,Event,Odometer (km)"


def coupling_rows(
    seed, caught=0.0, renewed=None, silent_years=0, vehicles=30, positions=2, years=8, shape=SHAPE
):
    """Return the day, vehicle, its first day, position, event and km of each row of a book of couplings.

    Checks every 10,000 km catch the share `caught` of the parts at the last check before they would fail.
    `renewed` is "age", "calendar" or "overhaul". The rows of the first `silent_years` are left out.
    """
    random, rows = np.random.default_rng(seed), []
    campaigns = np.arange(1, 12) * 730.0 - 90
    for vehicle in range(7001, 7001 + vehicles):
        new, daily = int(random.integers(200)), random.uniform(130, 170)
        last = (365 * years - new) * daily
        visits = {
            "calendar": (campaigns + random.uniform(-30, 30, len(campaigns)) - new) * daily,
            "overhaul": np.cumsum(random.uniform(0.85, 1.15, 12) * 140_000) - random.uniform(0, 100_000),
        }.get(renewed, np.array([np.inf]))
        for position in range(1, positions + 1):
            km = 0.0
            while True:
                ends = [(km + max(SCALE * random.weibull(shape), 500), "Failure")]
                if random.random() < caught and (check := ends[0][0] // 10_000 * 10_000) > km:
                    ends.append((check, "Planned replacement"))
                due = km + 130_000 * random.normal(1, 0.08) if renewed == "age" else visits[visits > km][0]
                km, event = min(*ends, (due, "Planned replacement"))
                if km >= last:
                    break
                rows.append((new + int(km / daily), vehicle, new, position, event, round(km)))
        rows.append((365 * years, vehicle, new, 1, "Inspection", round(last)))
    return [row for row in sorted(rows) if row[0] >= 365 * silent_years]


def coupling_log(seed, **traits):
    lines = [
        f"{START + timedelta(day)},{vehicle},{START + timedelta(new)},Coupling,{position},{event},{km}"
        for day, vehicle, new, position, event, km in coupling_rows(seed, **traits)
    ]
    return "\n".join([_HEADER, *lines]) + "\n"


def strip_fleet(seed, speed=lambda worn, visits_left: 1.0, changed_at=CHANGED_AT, vehicles=20, visits=20):
    """Return the readings of contact strips, and each one's true km from its last reading to the limit.

    A strip wears at its own rate times `speed`, which is given the mm worn and the visits still to come. It is
    changed at the visit that reads `changed_at`. The readings are (vehicle, position, km, day, mm).
    """
    random, count = np.random.default_rng(seed), 4 * vehicles
    vehicle, position = np.repeat(np.arange(vehicles), 4), np.tile(np.arange(4), vehicles)
    own = 6e-5 * random.lognormal(0, 0.15, vehicles)[vehicle]
    rate, worn = own * random.lognormal(0, 0.25, count), random.uniform(0, 0.9 * (NEW - changed_at), count)
    km, offset, columns = (
        random.uniform(0, 9_000, vehicles).round()[vehicle],
        random.integers(0, 40, vehicles),
        [],
    )
    for visit in range(visits):
        gap = random.uniform(8_000, 10_000, vehicles).round()[vehicle]
        for _ in range(20):
            worn = np.minimum(worn + rate * speed(worn, visits - visit) * gap / 20, 1.3 * (NEW - LIMIT))
        km = km + gap
        read = np.round(NEW - worn + random.normal(0, 0.15, count), 1)
        columns.append([vehicle, position, km, 18_000 + 45 * visit + offset[vehicle], read])
        if visit < visits - 1:
            changed = read <= changed_at
            worn = np.where(changed, 0.0, worn)
            rate = np.where(changed, own * random.lognormal(0, 0.25, count), rate)
    ahead = worn + np.maximum(NEW - LIMIT - worn, 0) * ((np.arange(200) + 0.5) / 200)[:, None]
    left = np.maximum(NEW - LIMIT - worn, 0) * np.mean(
        1 / (rate * speed(ahead, 0) * np.ones_like(ahead)), axis=0
    )
    return np.concatenate(columns, axis=1), left


def strip_sheet(readings):
    lines = [
        f"{date(1970, 1, 1) + timedelta(day)},{7001 + vehicle:.0f},{1 + position:.0f},{km:.0f},{value}"
        for vehicle, position, km, day, value in readings.T.tolist()
    ]
    return "\n".join(["Date,Vehicle,Position,Odometer km,Strip thickness", *lines]) + "\n"


WEAR_CASES = {
    "straight": {},
    "the rate grows with depth, to 4.5 times": {"speed": lambda worn, _: 0.5 * np.exp(0.15 * worn)},
    "the rate grows with depth, to 1.5 times": {"speed": lambda worn, _: 0.8 + 0.04 * worn},
    "a crack by Paris's law": {"speed": lambda worn, _: 0.4 * (1 + worn / 4) ** 1.5},
    "1.6 times as fast for the last 3 readings": {"speed": lambda _, left: 1.6 if left <= 3 else 1.0},
    "1.3 times as fast for the last reading": {"speed": lambda _, left: 1.3 if left <= 1 else 1.0},
    "a rise to 1.8 times over 8 readings": {"speed": lambda _, left: 1 + 0.1 * np.clip(9 - left, 0, 8)},
}
UNSEEN_BEND = {"speed": lambda worn, _: np.where(worn > 7, 2.5, 1.0), "changed_at": 26.5}
