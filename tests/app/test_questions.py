"""A guess leads through a few questions to its right reading, which data/guessed/README.md gives."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from depotrcm.life import fit
from depotrcm.project.history.books import guessed_sources, unconfirmed_books
from depotrcm.project.history.faults import fault_log
from support.fault_books import depot_book
from support.questions import answer, answer_all, open_dialog

FAILURE, PLANNED, NO_EVENT = "A failure, part replaced", "A planned replacement", "Not an event"
NOTHING = {"what": "Nothing to import"}
MOST_ANSWERS = 6
# The answers that differ from the proposals; then the faults, the vehicles, and the components.
LOGS = {
    "01": ({"event": ("alarm_cat", {"ok": NO_EVENT, "test": NO_EVENT})}, 28, 2, 1),
    "02": ({}, 70, 1, 1),
    "03": ({}, 78, 12, 3),
    "04": ({}, 24, 6, 1),
    "11": ({"component": "None does"}, 44, 6, 1),
    "12": ({"event": ("Notifictn type", {"N5": PLANNED}, FAILURE)}, 49, 8, 1),
    "13": (
        {"event": ("Origine", {"Rame": FAILURE}, NO_EVENT)},
        31,
        6,
        1,
    ),  # Of its 32 rows, one is a duplicate.
    "14": ({}, 38, 4, 1),
    "15": ({"what": "A repair of a whole vehicle, on a date"}, 25, 5, 1),
    "16": ({}, 30, 4, 1),
    "19": ({}, 250, 5, 1),
}


@pytest.fixture
def answered(user, data):
    """Drops a file, answers its questions, and returns the dialog if it is still open."""

    def run(number, answers):
        user.drop(next((data / "guessed").glob(f"{number}_*")))
        assert not open_dialog(user).import_button.isEnabled()
        assert 0 < answer_all(user, answers) <= MOST_ANSWERS
        return open_dialog(user)

    return run


@pytest.mark.parametrize("number", LOGS)
def test_a_log_reaches_its_right_reading(answered, number):
    answers, faults, vehicles, components = LOGS[number]
    log = answered(number, answers).planned.log
    found = log.events["event"].isin(["failure", "repair"]).sum()
    assert (found, len(log.fleet), len(log.groups)) == (faults, vehicles, components)
    if number in ("02", "14"):
        assert log.groups["All parts"].recurrences


@pytest.mark.parametrize(
    ("number", "name", "counts", "shape", "scale"),
    [("05", "All parts", (50, 30), 1.7409, 561.7), ("09", "Frein", (32, 0), 3.2099, 8758.9)],
)
def test_a_table_of_parts_reaches_its_right_lives(answered, number, name, counts, shape, scale):
    log = answered(number, {}).planned.log
    lives = log.groups[name].lives.scaled(365.25 if log.unit == "year" else 1)
    assert (lives.failures, lives.suspensions) == counts
    assert fit(lives).model.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_totals_and_helper_columns(answered):
    repairs = answered("08", {"component": "None does"}).planned.log.groups["All parts"].recurrences
    assert len(repairs.age) == 433 and repairs.end.sum() / 433 == pytest.approx(198_890, abs=1)
    assert sum(group.lives.failures for group in answered("10", {}).planned.log.groups.values()) == 70


def test_fractions_are_measurements(answered):
    assert answered("17", {}).planned.summary.startswith("180 readings of 1 measure on 5 vehicles")


@pytest.mark.parametrize(("number", "answers"), [("06", NOTHING), ("07", NOTHING), ("18", {})])
def test_nothing_to_import_leaves_the_project_as_it_was(answered, user, number, answers):
    assert answered(number, answers) is None
    assert fault_log(user.workspace.snapshot) is None


def hoists(months, word="stuck"):
    rows = [
        f"H{day % 2},2024-{month:02}-{day + 13},{word if day % 3 else 'drill'}"
        for month in range(1, months + 1)
        for day in range(6)
    ]
    return "\n".join(["Hoist,Rang,Why", *rows])


WHY = {"asset": "Hoist", "component": "None does", "event": ("Why", {"stuck": FAILURE}, NO_EVENT)}


def test_next_months_copy_asks_nothing_unless_it_has_a_new_word(user, write):
    user.drop(write("log.csv", hoists(2)))
    answer_all(user, WHY)
    user.click(open_dialog(user).import_button)
    assert not unconfirmed_books(user.workspace.snapshot)
    user.drop(write("log.csv", hoists(3)))
    assert open_dialog(user).step is None
    user.click(open_dialog(user).import_button)
    assert len(fault_log(user.workspace.snapshot).events) == 12
    user.drop(write("log.csv", hoists(3) + "\nH1,2024-04-20,painting"))
    assert open_dialog(user).step and not open_dialog(user).import_button.isEnabled()


def test_enter_passes_no_step_and_a_click_on_the_sheet_chooses_a_column(user, write):
    user.drop(write("log.csv", hoists(2)))
    dialog = open_dialog(user)
    for widget in (dialog, dialog.questions.choices, dialog.questions.next_button):
        QTest.keyClick(widget, Qt.Key.Key_Return)
        user.settle()
    assert dialog.isVisible() and dialog.step.role == ""
    answer(user)
    assert [index.column() for index in dialog.cells.selectionModel().selectedColumns()] == [1]
    cell = dialog.cells.visualRect(dialog.cells.model().index(0, 3)).center()
    QTest.mouseClick(dialog.cells.viewport(), Qt.MouseButton.LeftButton, pos=cell)
    assert dialog.questions.choice.follows == "2 vehicles: stuck and drill"
    answer(user)
    user.click(dialog.questions.back_button)
    assert dialog.step.role == "asset"
    answer_all(user, WHY)
    for widget in (dialog, dialog.import_button):
        QTest.keyClick(widget, Qt.Key.Key_Return)
    assert dialog.isVisible() and dialog.import_button.isEnabled()


def test_a_recognised_book_is_one_click(user, tmp_path):
    user.drop(depot_book(tmp_path / "depot.xlsx"))
    dialog = open_dialog(user)
    assert (
        dialog.import_button.isEnabled() and not dialog.questions.isVisible() and not dialog.pages.isVisible()
    )


def test_the_first_answer_may_be_another_kind_of_record(user, write):
    user.open_example("tram")
    user.drop(write("list.csv", "Wibble,Wobble,Wubble\n7001,2026-12-14,900000\n7002,2026-12-14,910000\n"))
    answers = {"what": "A reading of an odometer", "asset": "Wibble", "date": "Wobble", "odometer": "Wubble"}
    assert answer_all(user, answers) == 4
    assert open_dialog(user).kind.name == "readings" and open_dialog(user).import_button.isEnabled()


def test_a_guess_from_the_command_line_is_confirmed_in_the_window(user, write, depotrcm, tmp_path):
    path = tmp_path / "guess.depot"
    depotrcm("import", write("log.csv", hoists(2)), path, "--column", "asset=Hoist")
    user.window.open_file(path)
    user.settle()
    assert "log.csv" in guessed_sources(user.workspace.snapshot)
    user.click(user.tab("faults").settings_button)
    answer_all(user, WHY)
    user.click(open_dialog(user).import_button)
    assert (
        not guessed_sources(user.workspace.snapshot) and len(fault_log(user.workspace.snapshot).events) == 8
    )


def test_the_unit_is_given_on_the_last_page_and_columns_are_joined_with_ctrl(user, write):
    rows = "".join(f"{line},{car},{age},repair\n" for line in "AB" for car in (1, 2) for age in (100, 300))
    user.drop(write("log.csv", f"Wibble,Wobble,Age,Event\n{rows}"))
    dialog = open_dialog(user)
    answer(user, "A repair, at the vehicle's age")
    for place, keys in ((1, Qt.KeyboardModifier.NoModifier), (2, Qt.KeyboardModifier.ControlModifier)):
        cell = dialog.cells.visualRect(dialog.cells.model().index(0, place)).center()
        QTest.mouseClick(dialog.cells.viewport(), Qt.MouseButton.LeftButton, keys, cell)
    answer_all(user)
    user.choose(dialog.questions.unit, "km")
    log = dialog.planned.log
    assert (log.unit, log.groups["All parts"].recurrences.units) == ("km", ("A 1", "A 2", "B 1", "B 2"))
