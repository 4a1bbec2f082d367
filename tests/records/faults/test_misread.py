"""Each kind of misreading in the shared data gives its right result, or a question whose flags give it."""

import re
import shlex

import pytest

from depotrcm.base.progress import Progress
from depotrcm.life import fit
from depotrcm.project.history.faults import fault_log
from depotrcm.project.storage import Project
from depotrcm.records import ImportOptions, read_fault_log
from depotrcm.records.faults.reading import interpret
from depotrcm.tables import Question, pasted_book, read_book

PLANNED = "--word PM01=failure --word PM02=replacement"


@pytest.fixture
def path(data):
    return lambda name: next((data / "misread").glob(f"{name}*"))


@pytest.fixture
def fitted(depotrcm, path):
    """Runs `fit`. An `answer` must be among those that the refusal without it offers."""

    def run(name, flags="", answer=""):
        if answer:
            asked = depotrcm.refusal("fit", path(name), *shlex.split(flags))
            assert answer in asked.replace('"', "")
        return depotrcm.json("fit", path(name), "--dist", "weibull", *shlex.split(f"{flags} {answer}"))

    return run


@pytest.mark.parametrize(
    ("name", "flags", "answer", "expected"),
    [
        ("01", "", "", {"shape": 9.58, "b10": 152}),
        ("06", "", "--column life=operating_hours", {"shape": 4.93, "b10": 1471}),
        ("07", "", "--column status=event", {"failures": 3, "suspensions": 7, "shape": 3.16}),
        ("08", "--word 1=failure --word 0=suspension", "", {"failures": 8, "shape": 3.48}),
        ("09", "", "", {"failures": 26, "suspensions": 30, "shape": 2.361, "scale": 1836}),
        ("13", "", "--join-within 1", {"failures": 9}),
        ("14", "--unit km", "", {"shape": 23.7, "scale": 51_505}),
        ("15", "", "", {"failures": 14}),
        ("17", "", "", {"failures": 33, "suspensions": 112, "shape": 3.03, "b10": 1173}),
        ("18", "", "", {"failures": 21, "suspensions": 9, "shape": 1.73}),
        ("18", "--per-vehicle 1", "", {"failures": 21, "suspensions": 9, "shape": 1.73}),
        ("19", "", PLANNED, {"failures": 21, "suspensions": 9, "shape": 1.73}),
        ("20", "", "", {"failures": 21, "suspensions": 9, "shape": 1.73}),
        ("21", "", "--column life=AGE", {"failures": 14}),
        ("22", "", "", {"shape": 5.81, "b10": 96.8}),
        ("25", "", "", {"failures": 11, "b10": 13_600}),
        ("27", "", "", {"failures": 5, "suspensions": 1, "shape": 3.6612, "scale": 185_155}),
    ],
)
def test_lives(fitted, name, flags, answer, expected):
    (group,) = fitted(name, flags, answer)["groups"]
    found = group | group["fits"][0]["parameters"] | {"b10": group["fits"][0]["b10"]["value"]}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=4e-3)


@pytest.mark.parametrize(
    ("name", "flags", "answer", "repairs", "units", "mtbf"),
    [
        ("02", "", "--column age=Hours --column asset=Vehicle", 12, 2, 494),
        ("02", "--recurrent", "", 12, 2, 494),
        ("03", "", "", 8, 3, 337.5),
        ("04", "", "", 48, 6, 335),
        ("05", "", "", 39, 6, 1.42),
        ("10", "--recurrent", "", 16, 4, 75.8),
        ("11", "--recurrent --from 2024-01-01", "", 6, 3, 182.5),
        ("24", "", "", 4, 3, 547.5),
    ],
)
def test_repairs(fitted, name, flags, answer, repairs, units, mtbf):
    (group,) = fitted(name, flags, answer)["groups"]
    found = group["recurrent"]
    assert (group["failures"], found["units"], group["fits"]) == (repairs, units, [])
    assert found["overall_mtbf"]["value"] == pytest.approx(mtbf, rel=3e-3)
    assert (found["shape"] is None) == (name in ("04", "05"))


def test_a_reading_is_said_first(depotrcm, fitted, path):
    said = "Read as a log of 12 failures on 2 vehicles: date from Start, vehicle from Machine. Not used: End."
    assert " ".join(depotrcm("fit", path("01"), "--dist", "weibull", "--confirm").out.split()).startswith(
        said
    )
    columns = {"date": "Start", "asset": "Machine"}
    assert fitted("01")["read_as"] == {
        "shape": "event log",
        "columns": columns,
        "unused": ["End"],
        "sentence": said,
        "confirmed": False,
    }


def test_signs_of_a_trend_that_disagree_give_no_trend(fitted):
    (group,) = fitted("12")["groups"]
    assert group["recurrent"]["verdict"] == "No clear trend" and "disagree" in " ".join(group["warnings"])


def test_joined_follow_ups_show_wear_out(fitted):
    assert fitted("13", "--join-within 1")["groups"][0]["fits"][0]["verdict"].startswith("Wear-out")


def test_a_headline_is_of_one_model(depotrcm, path):
    best = depotrcm.json("fit", path("16"))["groups"][0]["fits"][0]
    text = " ".join(depotrcm("fit", path("16")).out.split())
    assert best["verdict"] in text
    assert float(re.search(r"fail by ([\d.,]+\d)", text)[1].replace(",", "")) == pytest.approx(
        best["b10"]["value"], rel=0.01
    )


@pytest.mark.parametrize("order", [1, -1])
def test_the_failures_among_all_replacements(depotrcm, path, tmp_path, order):
    first, second = [path("23_planned"), path("23_failures")][::order]
    depotrcm("import", first, project := tmp_path / "depot.depot")
    assert '--failures-on "23_failures"' in depotrcm.refusal("import", second, project)
    depotrcm("import", second, project, "--failures-on", "23_failures")
    with Project.open(project) as opened:
        lives = fault_log(opened.snapshot).groups["Pump"].lives
    assert (lives.failures, lives.suspensions) == (4, 8)


def test_sap_orders_name_the_vehicle_and_the_component(fitted):
    result = fitted("26", "", PLANNED)
    columns = result["read_as"]["columns"]
    assert (columns["asset"], columns["date"], "commissioned" in columns) == (
        "Functional Loc.",
        "Actual start",
        False,
    )
    assert sorted(group["name"] for group in result["groups"]) == [
        "Compressor",
        "Door drive",
        "Traction motor",
    ]


def test_measurements_are_not_faults(depotrcm, data):
    assert "depotrcm wear" in depotrcm.refusal("fit", data / "wear/wheels_by_wheel.xlsx")


@pytest.mark.parametrize(
    "name",
    [
        "good",
        "hidden_sheet",
        "hidden_copy",
        "ditto",
        "inch",
        "textbox",
        "eq_quoted",
        "root_parts",
        "empty_open",
        "html.",
        "html_meta",
        "mhtml",
        "ssml",
        "sap_pipe",
    ],
)
def test_the_same_book_saved_in_other_ways(path, name):
    log = read_fault_log(path(name), ImportOptions())
    door, compressor = (log.groups[part].lives for part in ("Door drive", "Compressor"))
    assert (log.unit, len(log.groups), log.set_aside, door.failures, compressor.failures) == (
        "km",
        2,
        (),
        13,
        18,
    )
    assert fit(door).model.parameters == pytest.approx({"shape": 2.9134, "scale": 110_170}, rel=1e-4)
    assert any("Old is hidden" in text for text in log.warnings) == name.startswith("hidden")


@pytest.mark.parametrize("name", ["ditto", "inch"])
def test_a_stray_quotation_mark_in_pasted_cells(path, name):
    pasted = pasted_book(path(name).read_text(encoding="utf-8"))
    assert len(pasted.sheets[0].numbers) == len(read_book(path("good")).sheets[0].numbers) == 46


def test_formulas_with_no_result_are_said_first(path):
    assert "Odometer (km): 45 formulas have no stored result" in read_fault_log(path("formula")).warnings[0]


def test_the_same_lives_added_twice_are_warned_of(depotrcm, path, tmp_path):
    depotrcm("import", path("lives"), tmp_path / "depot.depot")
    assert (
        "Every row is already there"
        in depotrcm("import", path("lives"), tmp_path / "depot.depot", "--add").err
    )


@pytest.mark.parametrize(
    ("name", "header", "answers", "failures"),
    [
        ("02", "Maschine,Betriebsstunden", 1, 12),
        ("03", "rig,hours,event", 0, 8),
        ("04", "Belt,Operating days,No. of stops", 1, 48),
        ("05", "Tag,Installed,Count,Last failure", 1, 39),
        ("06", "Part,Fitted,Failed on,Km run", 1, 10),
        ("06", "Part,Installed,Failure date,Runtime", 1, 10),
        ("07", "id,time,ended,outcome", 1, 3),
        ("17", "hours,total,bad", 1, 33),
        ("24", "Engine,Begin,End,Repair", 1, 4),
        ("27", "Tag,Vehicle,From km,To km,Reason", 1, 5),
    ],
)
def test_the_same_values_under_other_words(path, name, header, answers, failures):
    book = pasted_book(header + "\n" + path(name).read_text(encoding="utf-8").partition("\n")[2])
    options = ImportOptions()
    for _ in range(answers):
        with pytest.raises(Question) as asked:
            interpret(book, options, Progress())
        options = options.answered(next(iter(asked.value.answers.values())))
    (group,) = interpret(book, options, Progress()).groups.values()
    assert (len(group.recurrences.age) if group.recurrences else group.lives.failures) == failures
    assert bool(group.recurrences) == (name in ("02", "03", "04", "05", "24"))
