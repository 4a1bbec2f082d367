import math

import pytest

from depotrcm.base.errors import InputError
from depotrcm.project.assurance.evidence import propose, shape_warning, source_components, study_proposals
from depotrcm.project.assurance.evidence.proposals import NotProposed
from depotrcm.project.models.fits import adopted_fit
from depotrcm.project.programme import delete_statute, put_statute, worksheet
from depotrcm.rcm.decision import class_of, decide
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.items import Item
from depotrcm.rcm.tasks import Statute
from support.worksheets import judged

DECREE = "Czech Decree 173/1995"


@pytest.fixture
def tram(example):
    return example("tram")


def test_the_tram_has_the_eleven_units_and_the_three_classified_items(tram):
    sheet = worksheet(tram)
    assert [f"{unit.number} {unit.name.lower()}" for unit in sheet.children(None)] == [
        "10 side frame", "20 motor transom", "30 wheelset with gearbox", "40 suspended bolster",
        "50 cardan shaft", "60 traction motor", "70 shoe brake", "80 electromagnetic rail brake",
        "90 sander", "100 mudguard", "110 flange lubrication",
    ]  # fmt: skip
    items = {item.name: item for item in sheet.walk()}
    assert [class_of(items[n]) for n in ("Wheel tyre", "Rotor winding", "Lubricating wick")] == [
        "SSI",
        "MSI",
        "ESI",
    ]
    ((_, tyre),) = items["Wheel tyre"].modes()
    assert tyre.damage == ("AD", "FD")
    assert {t.type for t in decide(tyre).tasks if t.on_condition} == {"servicing", "restoration", "discard"}
    assert sheet.statutes[DECREE].task.assigned == Interval(days=730)
    assert all(
        decide(mode).complete and not decide(mode).advice for i in sheet.walk() for _, mode in i.modes()
    )
    assert sheet.breaches() == []


def test_the_tram_has_the_published_programme_of_unit_30(tram):
    sheet, found = worksheet(tram), []
    for item in sheet.children(sheet.children(None)[2].id):
        ((_, mode),) = item.modes()
        intervals = [str(task.assigned) for task in decide(mode).tasks if task.scheduled]
        found.append((item.number, item.name, class_of(item), *intervals))
        assert mode.design == ("acceptable-damage" if class_of(item) == "SSI" else None)
    assert found == [
        (1, "Wheel tyre", "SSI", "1 day", "5,000 km", "50,000 km or 2 years"),
        (2, "Wheel disc", "SSI", "5,000 km", "50,000 km"),
        (3, "Rubber suspension element", "SSI", "50,000 km"),
        (4, "Grounding jumper", "MSI", "5,000 km", "150,000 km"),
        (5, "Axle", "SSI", "5,000 km", "50,000 km or 2 years"),
        (6, "Axle bearing", "MSI", "1 day", "150,000 km"),
        (7, "Gearbox", "SSI", "1 day", "5,000 km", "50,000 km"),
        (8, "Gearbox tube part", "SSI", "5,000 km", "50,000 km"),
    ]


@pytest.mark.parametrize("percent", [1, 10])
def test_a_b_life_comes_from_the_adopted_fit_and_its_bound_is_lower(tram, percent):
    model = adopted_fit(tram, "Wheel tyre").fit.model
    basis = {"kind": "b-life", "component": "Wheel tyre", "percent": percent}
    expected = model.scale * (-math.log(1 - percent / 100)) ** (1 / model.shape)
    assert propose(tram, judged(basis=basis)).km == pytest.approx(expected)
    assert 0.8 * expected < propose(tram, judged(basis=basis | {"lower_bound": True})).km < 0.99 * expected


def test_failure_finding_can_take_its_mtbf_from_a_fit(tram):
    mtbf = adopted_fit(tram, "Shoe brake").mtbf
    task = judged(basis={"kind": "failure-finding", "component": "Shoe brake", "unavailability": 0.02})
    assert propose(tram, task).km == pytest.approx(0.04 * mtbf.lower, rel=1e-3)


def test_a_statute_caps_what_is_proposed(tram):
    slow = {"kind": "p-f", "warning": {"km": 400_000, "days": 4000}}
    assert propose(tram, judged(basis=slow, statute=DECREE)) == Interval(km=200_000, days=730)
    assert propose(tram, judged(basis={"kind": "statute"}, statute=DECREE)) == Interval(days=730)
    assert not propose(tram, judged(statute=DECREE))


def test_a_study_gives_its_interval_or_says_why_not(tram):
    basis = {"kind": "renewal", "study": "traction-motor", "title": "Motor"}
    offered = study_proposals(tram, "traction-motor")[0].subject
    task = judged("restoration", basis=basis | {"subject": offered})
    assert propose(tram, task) == Interval(km=80_000)
    with pytest.raises(NotProposed, match="Best age"):
        propose(tram, judged(basis=basis | {"subject": "Best age"}))
    with pytest.raises(InputError, match="deleted or has not been run"):
        propose(tram, judged(basis=basis | {"study": "gone", "subject": offered}))
    assert source_components(tram, None, task) == ["Traction motor"]


def test_renewing_by_age_draws_a_warning_unless_wear_out_is_shown(tram):
    random = next(
        name for name in ("Traction motor", "Shoe brake") if adopted_fit(tram, name).fit.shape.lower <= 1
    )
    assert "not clearly above 1" in shape_warning(tram, Item(component=random), judged("discard"))
    assert shape_warning(tram, Item(component="Wheel tyre"), judged("discard")) is None
    assert shape_warning(tram, Item(component=random), judged("inspection")) is None
    assert (
        shape_warning(tram, Item(component=random), judged("discard", basis={"kind": "on-condition"})) is None
    )


def test_a_stricter_statute_is_exceeded_but_changes_no_interval(tram):
    stricter = worksheet(tram).statutes[DECREE].but(reference="Decree of 2027", limit={"days": 365})
    after = tram.after(put_statute(tram, stricter).changes)
    breaches = worksheet(after).breaches()
    assert [(b.item.name, b.task.assigned.days) for b in breaches] == [("Wheel tyre", 730), ("Axle", 730)]
    assert worksheet(after.after(delete_statute(after, stricter).changes)).breaches() == []
    with pytest.raises(InputError, match="already a statute"):
        put_statute(tram, Statute(reference=DECREE.upper()))
