"""A reading that is not recognised is marked all the way down, until it is confirmed."""

import shlex

import pytest

from depotrcm.project.history.books import guessed_sources, unconfirmed_books
from depotrcm.project.history.fleet import logbooks
from depotrcm.project.models.fits.record_cautions import record_cautions
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Project

LIVES = "Wibble,Life,Status\n" + "".join(f"a,{life},F\n" for life in (310, 450, 520, 640, 700, 810, 905))
TASKS = "Item,Task,Interval\nBrake,Test the brakes,5000 km\n"
WORK = "Vehicle,Package,Date done,Odometer km,Result,Done by,Notes\n101,A,2026-10-01,92200,,J. N.,Dry\n"
ODD_WORK = "Vehicle,Package,Date,Odometer km,Status,Wibble\n101,A,2026-10-01,92200,Done,x\n"


def opened(path):
    with Project.open(path) as project:
        return project.snapshot


@pytest.fixture
def take(depotrcm, write, tmp_path):
    """Imports a text, and returns what was printed and the project."""

    def run(name, text, *flags):
        printed = depotrcm("import", write(name, text), tmp_path / "p.depot", *flags)
        return printed.out, opened(tmp_path / "p.depot")

    return run


def test_a_guess_keeps_its_figures_and_loses_its_verdict(depotrcm, write):
    path = write("lives.csv", LIVES)
    guessed, confirmed = (
        " ".join(depotrcm("fit", path, *flags).out.split()) for flags in ([], ["--confirm"])
    )
    assert guessed.startswith("This reading is not confirmed. These headers are not known: Wibble.")
    assert "not confirmed" in guessed[-250:] and "not confirmed" not in confirmed
    assert "Wear-out" in confirmed and "Wear-out" not in guessed
    first, second = depotrcm.json("fit", path), depotrcm.json("fit", path, "--confirm")
    assert (first["read_as"].pop("confirmed"), second["read_as"].pop("confirmed")) == (False, True)
    assert first == second and "not confirmed" in depotrcm("fit", path, "--json").err


def test_strict_refuses_only_a_guess_and_stores_nothing(depotrcm, write, tmp_path):
    assert "--confirm" in depotrcm.refusal("fit", write("lives.csv", LIVES), "--strict")
    depotrcm.refusal("import", tmp_path / "lives.csv", tmp_path / "p.depot", "--strict")
    assert not (tmp_path / "p.depot").exists() or not opened(tmp_path / "p.depot").contents.get("books")
    depotrcm("fit", write("lives.csv", LIVES.replace("Wibble", "Supplier")), "--strict")


def test_a_guessed_book_is_marked_until_it_is_confirmed(take):
    printed, snapshot = take("lives.csv", LIVES)
    assert printed.startswith("This reading is not confirmed") and "not confirmed" in printed.splitlines()[-1]
    assert "Wibble" in unconfirmed_books(snapshot)[0]
    assert "reading" in [caution.kind for caution in record_cautions(snapshot, "All parts")]
    assert unconfirmed_books(take("lives.csv", LIVES)[1])
    printed, snapshot = take("lives.csv", LIVES, "--confirm")
    assert "not confirmed" not in printed and not unconfirmed_books(snapshot)
    assert not unconfirmed_books(take("lives.csv", LIVES + "b,990,F\n", "--strict")[1])


def test_guessed_work_is_marked_by_its_source_and_a_confirmed_sheet_is_remembered(take):
    take("tasks.csv", TASKS)
    assert not guessed_sources(take("plain.csv", WORK, "--strict")[1])
    _, snapshot = take("odd.csv", ODD_WORK.replace("10-01", "10-02"))
    sources = {entry.work.source for book in logbooks(snapshot).values() for entry in book.history()}
    assert guessed_sources(snapshot) == {"odd.csv"} < sources
    _, snapshot = take("november.csv", ODD_WORK.replace("10-01", "10-03"), "--confirm")
    assert not guessed_sources(snapshot) and not unconfirmed_books(snapshot)
    assert not guessed_sources(take("december.csv", ODD_WORK.replace("10-01", "10-04"))[1])
    _, snapshot = take("january.csv", ODD_WORK.replace("10-01", "10-05").replace("Done", "Closed"))
    assert guessed_sources(snapshot) == {"january.csv"}


def test_the_answers_for_a_confirmed_sheet_hold_next_month(take):
    take("tasks.csv", TASKS)
    flags = shlex.split("--as work --column asset=Wibble --column package=Wobble --confirm")
    take("october.csv", "Wibble,Wobble,Date\n101,A,2026-10-01\n", *flags)
    _, snapshot = take("november.csv", "Wibble,Wobble,Date\n101,A,2026-11-01\n", "--strict")
    assert [len(list(book.history())) for book in logbooks(snapshot).values()] == [2]


def test_a_guessed_task_list_is_marked(take):
    _, snapshot = take("tasks.csv", "Item,Task,Interval,Wibble\nBrake,Test,5000 km,x\n")
    assert guessed_sources(snapshot) == {"tasks.csv"}


@pytest.mark.parametrize(
    ("header", "cells", "days"),
    [("Time limit", "12 months", 365), ("Or at most", "90 days", 90), ("Max months", "6", 182.5),
     ("Wibble", "2 years", 730), ("Tolerance", "7 days", None), ("Duration", "2 days", None),
     ("Limit", "22 mm", None)],
)  # fmt: skip
def test_a_second_column_of_limits_is_read(take, header, cells, days):
    _, snapshot = take("tasks.csv", f"Item,Task,Interval,{header}\nBrake,Test,40000 km,{cells}\n")
    (task,) = (task for _, task in _tasks(snapshot))
    assert (task.assigned.km, task.assigned.days) == (40_000, days)


def _tasks(snapshot):
    return [(item, task) for item in worksheet(snapshot).walk() for task in item.every_task()]


@pytest.mark.parametrize("first", ["1000 km", "1,000 km", "1000 miles", "1000 h", "1000km"])
def test_a_first_interval_of_a_thousand_is_no_row_of_units(take, first):
    _, snapshot = take("tasks.csv", f"Item,Task,Interval\nBrake,Test,{first}\nDoor,Check,5000 km\n")
    assert len(_tasks(snapshot)) == 2


def test_a_task_whose_interval_is_not_understood_stays_a_current_task(take):
    _, snapshot = take("tasks.csv", "Item,Task,Interval\nBrake,Test,6 months\nAxle,Ultrasonic test,K3\n")
    assert [(task.current, bool(task.assigned)) for _, task in _tasks(snapshot)] == [
        (True, True),
        (True, False),
    ]


@pytest.mark.parametrize(("name", "count"), [("09-1000-km", 3), ("09-life-table", 4)])
def test_short_task_lists_are_not_lives(depotrcm, data, tmp_path, name, count):
    depotrcm("import", data / "proof" / f"{name}.csv", tmp_path / "p.depot", "--strict")
    assert len(_tasks(opened(tmp_path / "p.depot"))) == count
