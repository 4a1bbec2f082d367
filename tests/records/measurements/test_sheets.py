"""Measurement sheets as depots lay them out."""

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.importing import importer_for
from depotrcm.project.storage import Snapshot
from depotrcm.records.measurements import MEASUREMENTS, MeasurementOptions, read_layout
from depotrcm.tables import Correction, find_layout, pasted_book, read_book

EXPECTED = {
    ("7", "1L", 1000, 30.5),
    ("7", "1R", 1000, 30.1),
    ("7", "1L", 9000, 29.5),
    ("7", "1R", 9000, 29.0),
}
LAYOUTS = {
    "by part": "Date;Tram;Odometer km;Axle;Side;Sd [mm];Fitter no\n"
    "13.01.2026;7;1000;1;L;30,5;12\n13.01.2026;7;1000;1;R;30,1;12\n"
    "13.03.2026;7;9000;1;left;29,5;14\n13.03.2026;7;9000;1;right;29 mm;14\n",
    "as above": "Date;Tram;km;Axle;Side;Sd\n13.01.2026;7;1000;1;L;30,5\n;;;;R;30,1\n"
    "13.03.2026;7;9000;1;L;29,5\n;;;;R;29\n",
    "by value": "Equipment,Position,Characteristic,Reading,UoM,Lower limit,Odometer (km)\n"
    "7,1L,Sd,30.5,mm,22,1000\n7,1R,Sd,30.1,mm,22,1000\n7,1L,Sd,29.5,mm,22,9000\n7,1R,SD,29,mm,22,9000\n",
    "by visit": "vehicle,odometer_km,axl1_l_flange,axl1_r_flange\n7,1000,30.5,30.1\n7,9000,29.5,29\n",
    "two rows": ",,Flange thickness,\nVehicle,Odometer km,1L,1R\n7,1000,30.5,30.1\n7,9000,29.5,29\n",
    "strips": "Loco,km,Strip 1L,Strip 1R\n7,1000,30.5,30.1\n7,9000,29.5,29\n",
    "by axle": "Vehicle,km,Axle,Sd left,Sd right\n7,1000,1,30.5,30.1\n7,9000,1,29.5,29\n",
    "German": "Fahrzeug;Laufleistung;Radsatz;Seite;Spurkranzdicke in mm\n"
    "7;1000;1;links;30,5\n7;1000;1;rechts;30,1\n7;9000;1;links;29,5\n7;9000;1;rechts;29\n",
}


def read(text, **options):
    return read_layout(
        find_layout(MEASUREMENTS, pasted_book(text), MeasurementOptions(**options)), False, Progress()
    )


def listed(found):
    return {(found.asset[i], found.position[i], found.use[i], found.value[i]) for i in range(len(found))}


def kind_of(book):
    return importer_for(Snapshot({}), book).kind.name


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_is_known_and_gives_the_same_readings(text):
    found = read(text)
    assert (listed(found), len(found.names), found.unit, found.set_aside) == (EXPECTED, 1, "km", ())
    assert kind_of(pasted_book(text)) == "measurements"


@pytest.mark.parametrize(
    "text",
    [
        "Date,Vehicle,Odometer km\n2026-01-05,7,1000\n2026-02-05,7,3000\n2026-02-05,8,2000\n",
        "Date,Vehicle,Package,Odometer km,Diameter mm\n2026-01-05,7,A,1000,680\n2026-02-05,7,B,3000,679\n",
        "Date,Vehicle,Component,Event,km,Diameter mm\n2026-01-05,7,Wheel,F,10,640\n2026-02-05,8,Wheel,S,30,630\n",
        "Unit,Hours,Status,Thickness mm\n1,500,F,3.1\n2,700,S,3.3\n3,900,F,3.0\n",
        "Vehicle,Date,Measuring point,Reading\n7,2026-01-05,Odometer,1000\n7,2026-02-05,Odometer,3000\n",
    ],
)
def test_other_records_that_note_a_size_are_not_measurements(text):
    assert kind_of(pasted_book(text)) != "measurements"


def test_the_outside_files_are_told_apart_both_ways(data):
    for folder in ("wear", "life", "recurrent", "mixed", "worksheets"):
        for path in sorted((data / folder).glob("*.csv")):
            assert (kind_of(read_book(path)) == "measurements") == (folder == "wear"), path.name


def test_wrong_rows_are_set_aside_and_a_correction_brings_one_back():
    text = (
        "Date,Vehicle,Odometer km,Position,Sd,Diameter\n2026-01-05,7,10000,1L,30,680\n2026-02-05,7,13000,1L,x,679\n"
        "2026-03-05,7,160000,1L,29,678\n2026-04-05,7,19000,1L,28.5,677\n2026-05-05,,22000,1L,28,676\n"
        "2026-05-05,7,22000,1L,28,676\n2026-05-05,7,22000,1L,28,676\n2062-06-05,7,25000,1L,27,675\n"
    )
    reasons = {row.row: row.reason for row in read(text).set_aside}
    wanted = {3: "x is not a number", 4: "out of sequence", 6: "no vehicle", 8: "duplicate", 9: "future"}
    assert reasons.keys() == wanted.keys() and all(wanted[row] in reasons[row] for row in wanted)
    corrected = read(
        text, corrections=[Correction(sheet="Pasted cells", row=3, cells={"value|Sd|||": "29.6"})]
    )
    assert ("7", "1L", 13000, 29.6) in listed(corrected)


def test_a_blank_odometer_lies_between_its_neighbours():
    found = read(
        "Date,Vehicle,km,Pad thickness\n2026-01-01,7,1000,30\n2026-01-11,7,,29\n2026-01-21,7,3000,28\n"
    )
    assert found.use.tolist() == [1000, 2000, 3000] and "estimated" in found.warnings[0]


def test_limits_come_from_a_column_or_a_header_and_are_no_measures():
    found = read("Vehicle,km,Sd,Sd min,Diameter (min 600 mm)\n7,1000,30,22,680\n7,2000,29,22,679\n")
    assert (found.names, found.bounds["low"].tolist()) == (["Sd", "Diameter"], [22, 22, 600, 600])


def test_a_lathe_s_before_and_after_mark_the_turning():
    found = read("Vehicle,km,Wheel,Sd before,Sd after\n7,1000,1L,27,32\n7,9000,1L,31,31\n")
    assert sorted(zip(found.value.tolist(), found.after.tolist(), strict=True)) == [
        (27, False),
        (31, False),
        (32, True),
    ]


def test_components_that_share_a_measure_stay_apart():
    rows = "Vehicle,km,Part,Thickness mm\n7,1000,{0},30\n7,1000,{1},30\n7,2000,{0},29\n7,2000,{1},28\n"
    assert read(rows.format("Pad", "Disc")).names == ["Pad Thickness", "Disc Thickness"]
    assert read(rows.format("Strip 1", "Strip 2")).position.labels[1:] == ["Strip 1", "Strip 2"]


def test_an_age_that_begins_again_is_a_new_part():
    found = read("Date,Unit,Hours,Wear mm\n2026-01-01,A,100,1\n2026-02-01,A,300,3\n2026-03-01,A,50,0.5\n")
    assert (found.use.tolist(), found.after.tolist()) == ([100, 300, 350], [False, False, True])


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        ("Vehicle,Sd\n7,30\n8,29\n", "the odometer, the age or the date"),
        ("Vehicle,km\n7,30\n8,29\n", "measured value"),
    ],
)
def test_a_missing_column_is_asked_for(text, asked):
    with pytest.raises(InputError, match=asked):
        read(text)
