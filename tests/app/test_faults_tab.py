import csv

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from depotrcm.project.history.faults import components, fault_log
from support.fault_books import FAULTS, HEADER, TYRE, ages, depot_book, event
from support.questions import answer_all


def open_dialog(user, path):
    user.drop(path)
    tab = user.tab("faults")
    return tab, tab.dialog


def imported(user, path):
    tab, dialog = open_dialog(user, path)
    user.click(dialog.import_button)
    return tab


def page(dialog, name):
    dialog.more.open()
    dialog.pages.setCurrentIndex([dialog.pages.tabText(place) for place in range(5)].index(name))


def tyre(user):
    return ages(fault_log(user.workspace.snapshot).groups["Tyre"], 1000)


def test_each_ambiguity_is_one_question(user, write):
    _, dialog = open_dialog(user, write("log.csv", "Date,Wibble,Event\n01/02/2020,7,K\n03/02/2020,7,K\n"))
    answer_all(user, {"asset": "Wibble", "event": ("Event", None, "A failure, part replaced")})
    assert not dialog.import_button.isEnabled() and "--" not in dialog.notice.text
    user.click(next(button for button in dialog.answers if button.text() == "Day first"))
    user.click(dialog.import_button)
    assert ages(fault_log(user.workspace.snapshot).groups["All parts"]) == ([2], [])


def test_columns_and_words_are_open_to_change_also_after_the_import(user, tmp_path):
    tab = imported(user, depot_book(tmp_path / "depot.xlsx"))
    user.click(tab.settings_button)
    dialog = tab.dialog
    user.choose(dialog.columns.roles["position"], "–")
    assert dialog.planned.log.groups["Tyre"].recurrences
    user.choose(dialog.columns.roles["position"], "Position")
    page(dialog, "Words")
    user.choose(dialog.words.fields["Planned replacement"], "A failure, part replaced")
    assert tyre(user) == TYRE
    user.click(dialog.import_button)
    assert tyre(user)[0] == sorted([*TYRE[0], 20])


def test_a_row_is_corrected_in_place_in_the_users_locale(user, tmp_path, use_locale):
    use_locale("cs_CZ")
    tab = imported(user, depot_book(tmp_path / "depot.xlsx", [["31.02.2020", *FAULTS[0][1:]], *FAULTS[1:]]))
    tab.show_page("Set aside")
    user.settle()
    user.type(tab.aside_pane.editor.fields["date"], "soon")
    assert "not a date" in tab.aside_pane.editor.notice.text
    user.type(tab.aside_pane.editor.fields["date"], "10. 4. 2020")
    assert tyre(user) == TYRE and "0 set aside" in tab.summary.text()
    user.undo()
    assert "1 set aside" in tab.summary.text()


def test_names_are_merged_and_a_life_leads_to_its_rows(user, tmp_path):
    tab = imported(user, depot_book(tmp_path / "depot.xlsx", [event(100, 7001, "Tyres"), *FAULTS[1:]]))
    tab.show_page("Names")
    user.click(tab.names.merge_button)
    assert tyre(user) == TYRE
    tab.show_page("Lives")
    tab.lives.choose_row(next(place for place, row in enumerate(tab.lives.cells.table.rows) if 65_000 in row))
    user.click(tab.rows_button)
    assert tab.events.isVisible() and [row[1] for row in tab.events.cells.table.rows] == [3, 10]
    assert [row[1] for row in user.tab("faults", component="Motor").events.cells.table.rows] == [9]
    assert [row[1] for row in user.tab("faults", rows=(0, 2)).events.cells.table.rows] == [2, 4]


def test_the_overview_ranks_and_draws_each_vehicle(user, tmp_path):
    faults = [[*row, 90 if row[2] == "Motor" else 1] for row in FAULTS]
    tab = imported(user, depot_book(tmp_path / "depot.xlsx", faults, [*HEADER, "Downtime (min)"]))
    assert tab.pareto.chart.gantt.rows == ["Tyre", "Motor"]
    user.choose(tab.pareto.weight, "Downtime")
    assert tab.pareto.headline.text() == "Motor: 94% of the downtime."
    tab.show_page("Timeline")
    user.settle()
    assert tab.timeline.chart.gantt.rows == ["7001", "7002", "7003"]
    assert tab.timeline.chart.hover_text(700, 1).endswith("Motor 1\nFaults, row 9")


def test_next_month_shows_what_changed_and_cancel_leaves_the_project(user, tmp_path):
    imported(user, depot_book(tmp_path / "depot.xlsx", FAULTS[:7]))
    before = user.workspace.snapshot
    _, dialog = open_dialog(user, depot_book(tmp_path / "depot.xlsx"))
    assert "2 new rows" in dialog.report.text()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    user.settle()
    assert user.workspace.snapshot is before
    assert len(imported(user, tmp_path / "depot.xlsx").books.changes.cells.table.rows) == 2


def test_cells_are_pasted_and_survivors_are_given(user):
    user.open_example("substation")
    tab = user.tab("faults")
    QGuiApplication.clipboard().setText("Equipment\tInstalled\tFailed\nPump\t2020-01-01\t2021-01-01\n")
    user.click(tab.paste_button)
    grid = tab.dialog.ages.survivors.grid.view.model()
    grid.setData(
        grid.index([grid.index(row, 0).data() for row in range(grid.rowCount())].index("Pump"), 1), "7"
    )
    user.settle()
    user.click(tab.dialog.import_button)
    found = components(user.workspace.snapshot)
    assert (found["Pump"].failures, found["Pump"].suspensions, found["Transformer"].failures) == (1, 7, 6)


def test_the_streetcar_delays_become_recurrent_events(user, data):
    _, dialog = open_dialog(user, data / "logs/ttc_streetcar_delays_2014.xlsx")
    answer_all(user, {"component": "None does", "event": "Every row is"})
    page(dialog, "Filter")
    user.choose(dialog.filter.column, "Incident")
    (mechanical,) = dialog.filter.values.findItems("Mechanical (5,107)", Qt.MatchFlag.MatchExactly)
    mechanical.setCheckState(Qt.CheckState.Checked)
    user.settle()
    log = dialog.planned.log
    assert log.rows_read == 11_027
    assert sum("filter" in row.reason for row in log.set_aside) == 11_027 - 5_107
    assert len(log.groups["All parts"].recurrences.age) > 4_000


RULES = {
    "Bucket": "bucket, tooth, teeth, lip, shroud, adaptor, clam",
    "Radiator": "radiator",
    "Engine": "eng",
    "Final Drive": "final drive",
    "Hydraulic System": "hyd, hose, pump, oil leak, valve, pipe",
}


def test_keyword_rules_mostly_agree_with_the_excavator_authors_labels(user, data):
    _, dialog = open_dialog(user, data / "logs/excavator_work_orders.csv")
    answer_all(user, {"event": "Every row is"})
    page(dialog, "Rules")
    dialog.rules.words.actions()[0].trigger()
    user.settle()
    assert list(dialog.planned.log.groups) == ["Bucket"]
    QGuiApplication.clipboard().setText("".join(f"{name}\t{words}\n" for name, words in RULES.items()))
    QTest.keyClick(dialog.rules.rules.view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.settle()
    log = dialog.planned.log
    with (data / "logs/excavator_work_orders_cleaned.csv").open(encoding="utf-8", newline="") as file:
        labels = [row["MajorSystem"] for row in csv.DictReader(file)]
    pairs = [
        (name, labels[row - 2]) for name, row in zip(log.events["component"], log.events["row"], strict=True)
    ]
    agreed = [name in label.split("_") for name, label in pairs if label != "NA"]
    assert log.rows_read == 5_485 and len(agreed) > 2_000
    assert sum(agreed) / len(agreed) > 0.9


def test_censor_is_a_question_and_the_reading_is_shown_above_three_lives(user, write):
    _, dialog = open_dialog(user, write("test.csv", "Hours,Censor\n310,1\n450,1\n640,0\n700,1\n"))
    answer_all(user, {"status": ("Censor", {"1": "A failure", "0": "A suspension"})})
    assert (
        dialog.reading.text()
        == "Read as a table of the lives of 4 parts: life from Hours, status from Censor."
    )
    assert dialog.examples.text().splitlines() == [
        "A part failed at 310 hours (row 2).",
        "A part failed at 700 hours (row 5).",
        "A part had not failed at 640 hours (row 4).",
    ]


def test_a_book_is_taken_for_another_kind_and_back(user, tmp_path):
    tab, dialog = open_dialog(user, depot_book(tmp_path / "depot.xlsx"))
    user.choose(dialog.kinds, "Odometer readings")
    assert tab.dialog.kind.name == "readings"
    user.choose(tab.dialog.kinds, "Faults or lives")
    user.click(tab.dialog.import_button)
    assert tyre(user) == TYRE
