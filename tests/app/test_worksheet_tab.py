import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from depotrcm.project.programme import put_items, worksheet
from depotrcm.rcm.decision import decide
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.items import Item
from depotrcm_app.workspace import Place
from support.worksheet_steps import add_unit_with_a_mode, answer
from support.worksheets import large_worksheet

CTRL, ALT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier


def press(user, *keys):
    """Send keys to whatever has the focus: text, a Qt key, or a key with its modifier."""
    for key in keys:
        for stroke in key if isinstance(key, str) else [key]:
            stroke = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}.get(stroke, stroke)
            QTest.keyClick(user.window.focusWidget(), *(stroke if isinstance(stroke, tuple) else [stroke]))
            QApplication.processEvents()
    user.settle()


def paste(user, text):
    QGuiApplication.clipboard().setText(text)
    press(user, ("v", CTRL))


def stored(user):
    return worksheet(user.workspace.snapshot)


def item(user, name):
    return next(item for item in stored(user).walk() if item.name == name)


def modes(user, name):
    return [mode for _, mode in item(user, name).modes()]


def open_task(user, description):
    tasks = (task for item in stored(user).walk() for _, mode in item.modes() for task in mode.tasks)
    sheet = user.tab("worksheet", task=next(t.id for t in tasks if t.description.startswith(description)))
    return sheet, sheet.guided.page.task_editor


def shown_rows(row):
    children = [row.child(index) for index in range(row.childCount())]
    return [text for child in children for text in (child.text(0), *shown_rows(child))]


@pytest.fixture
def tram(user):
    user.open_example("tram")
    user.window.activateWindow()
    return user.tab("worksheet")


@pytest.fixture
def blank(user):
    user.open(put_items([Item(number=10, name="Door")], ""))
    user.window.activateWindow()
    return user.tab("worksheet", item=item(user, "Door").id)


def test_a_mode_is_analysed_by_keyboard_alone(user, blank):
    blank.tree.setFocus()
    press(
        user, Qt.Key.Key_F6, " ", "Shuts\nSticks\nDelay\n", "nIt fails shut\n", "nOthers work\n", "yRepairs\n"
    )
    press(user, "yGrease it\t\t\t\t\tThe maker says so\t\t6 months", (Qt.Key.Key_Return, CTRL), "nUnseen\n")
    ((function, mode),) = item(user, "Door").modes()
    (task,) = decide(mode).tasks
    assert (function.name, mode.name, mode.effect, decide(mode).significance) == (
        "Shuts",
        "Sticks",
        "Delay",
        "ESI",
    )
    assert (task.description, task.basis.reason, task.assigned.days) == (
        "Grease it",
        "The maker says so",
        182.5,
    )
    assert decide(mode).complete and blank.editing.at.page == "result"


def test_an_ssi_with_no_task_is_not_offered_run_to_failure(user, blank):
    sheet = add_unit_with_a_mode(user, "Axle")
    answer(user, sheet, True)
    user.click(sheet.guided.page.choice.buttons["safe-life"])
    for _ in range(6):
        answer(user, sheet, False)
    page = sheet.guided.page
    assert "must be redesigned" in page.heading.text() and not page.choice.isVisible()
    assert decide(modes(user, "Axle")[0]).outcome == "redesign"


def test_a_click_on_the_tree_turns_to_that_question_and_a_new_answer_keeps_the_rest(user, tram):
    tree, before = tram.guided.tree, modes(user, "Wheel tyre")
    QTest.mouseClick(tree, Qt.MouseButton.LeftButton, pos=tree.question_box("safety").center().toPoint())
    user.click(tram.guided.page.answer.buttons[False])
    assert decide(modes(user, "Wheel tyre")[0]).tasks == ()
    user.click(tram.guided.page.answer.buttons[True])
    assert modes(user, "Wheel tyre") == before


def test_typing_that_a_shortcut_cuts_short_stays_with_its_own_mode(user, tram):
    tram.editing.turn_to("safety")
    tram.guided.start_typing()
    press(user, Qt.Key.Key_End, " at speed", Qt.Key.Key_F8)
    assert modes(user, "Wheel tyre")[0].answer("safety").reason == "The tram can derail at speed"
    assert tram.editing.item.name == "Suspended bolster"


def test_each_calculator_proposes_and_only_the_user_assigns(user, tram):
    sheet, editor = open_task(user, "Measure the insulation")
    user.choose(editor.kind, "P-F interval")
    user.type(editor.field("basis.warning").km, "30,000")
    user.type(editor.field("basis.detection"), "80")
    assert editor.proposal.text() == "Proposed: every 10,000 km" and "3 inspections" in editor.working.text()
    assert "does not keep within" in editor.warning.text
    user.choose(editor.kind, "Failure finding")
    user.type(editor.field("basis.mtbf").days, "10 years")
    assert editor.proposal.text() == "Proposed: every 73 days"
    user.type(editor.field("basis.unavailability"), "6")
    assert "at most 5%" in editor.problems[0].cause
    user.choose(editor.kind, "Statute")
    assert editor.proposal.text() == "Proposed: every 2 years"
    assert "allows at most 2 years" in sheet.breaches.text
    user.choose(editor.field("statute"), "No statute")
    user.choose(editor.kind, "Renewal")
    user.choose(editor.field("basis.study"), editor.field("basis.study").editor.itemText(1))
    user.choose(editor.field("basis.subject"), editor.field("basis.subject").editor.itemText(1))
    assert editor.proposal.text() == "Proposed: every 80,000 km"
    user.choose(editor.kind, "P-F interval")
    assert modes(user, "Rotor winding")[0].tasks[0].assigned == Interval(km=15_000)
    user.click(editor.use_button)
    (task,) = modes(user, "Rotor winding")[0].tasks
    assert task.assigned == task.proposed == Interval(km=10_000)


def test_an_interval_leads_to_its_study_fit_and_rows(user, tram):
    places = []
    user.workspace.navigated.connect(places.append)
    _, editor = open_task(user, "Measure the insulation")
    user.choose(editor.kind, "Renewal")
    user.choose(editor.field("basis.study"), editor.field("basis.study").editor.itemText(1))
    for button in (editor.sources.study, editor.sources.fit, editor.sources.rows):
        user.tab("worksheet")
        user.click(button)
    assert places == [
        Place("schedule", study="traction-motor"),
        Place("fits", component="Traction motor"),
        Place("faults", component="Traction motor"),
    ]


def test_a_hidden_failure_offers_a_failure_finding_check(user, tram):
    user.tab("worksheet", item=item(user, "Rotor winding").id)
    tram.editing.turn_to("describe")
    tram.guided.page.fields["evident"].editor.click()
    tram.editing.turn_to("result")
    user.click(tram.guided.page.hidden.button)
    assert tram.guided.page.task_editor.kind.value() == "failure-finding"
    assert not decide(modes(user, "Rotor winding")[0]).wants_failure_finding


def test_the_grid_takes_keys_and_pasted_blocks(user, blank, use_locale):
    use_locale("cs_CZ")
    blank.views.setCurrentIndex(1)
    blank.grid.modes.setFocus()
    press(user, "Shuts\tSticks\tDelay\t", "y", "n", "Fails shut\t", "y")
    assert decide(modes(user, "Door")[0]).significance == "MSI"
    grid = blank.grid.modes
    grid.put_cursor(1, 0)
    paste(user, 'Locks\t"Opens\nmoving"\tFall\tno\tyes\n\t=Rattles\t\t\t\n')
    assert [(f.name, m.name, m.evident) for f, m in item(user, "Door").modes()] == [
        ("Shuts", "Sticks", True), ("Locks", "Opens\nmoving", False), ("Locks", "=Rattles", True),
    ]  # fmt: skip
    blank.grid.tasks.setFocus()
    paste(user, "Sticks\tGrease\tlub\t2 500,5\n\tLook\tcheck\t\t1,5\n")
    tasks = [(t.type, t.assigned.km, t.assigned.days) for t in modes(user, "Door")[0].tasks]
    assert tasks == [("servicing", 2500.5, None), ("check", None, 1.5)]
    user.undo()
    assert modes(user, "Door")[0].tasks == ()


def test_a_cell_completes_a_choice_and_is_stored_before_a_shortcut_leaves_it(user, tram):
    tram.views.setCurrentIndex(1)
    grid = tram.grid.tasks
    grid.setFocus()
    grid.put_cursor(1, 2)
    press(user, "ins\t", "900", Qt.Key.Key_F8)
    task = modes(user, "Wheel tyre")[0].tasks[1]
    assert (task.type, task.assigned) == ("inspection", Interval(km=900, days=1))
    assert modes(user, "Suspended bolster") == []


def test_one_wrong_cell_refuses_a_whole_paste(user, tram):
    tram.views.setCurrentIndex(1)
    grid, before = tram.grid.tasks, user.workspace.snapshot
    grid.setFocus()
    grid.put_cursor(2, 3)
    paste(user, "4000\nsoon\n")
    assert 'Row 2 of 2: Interval, km must be a number, not "soon"' in user.window.notice.text
    assert user.workspace.snapshot is before


def test_the_grid_shows_the_items_own_modes_unless_asked(user, tram):
    user.tab("worksheet", item=item(user, "Wheelset with gearbox").id)
    tram.views.setCurrentIndex(1)
    grid = tram.grid.modes
    assert [row.mode for row in grid.cells.rows] == [None]
    tram.grid.below.click()
    assert len(grid.cells.rows) == 9
    grid.setFocus()
    grid.put_cursor(1, 2)
    press(user, ("d", CTRL))
    assert modes(user, "Wheel disc")[0].effect == "Derailment"
    press(user, (Qt.Key.Key_Minus, CTRL))
    assert modes(user, "Wheel disc") == []


def test_branches_are_pasted_copied_moved_and_renumbered_from_the_tree(user, blank):
    def rows():
        return ", ".join(shown_rows(blank.tree.topLevelItem(0))).replace("  ", " ")

    blank.tree.setFocus()
    paste(user, "2\tLeaf\n2.1\tSeal\n7\tDrive\n")
    assert blank.editing.item.name == "Leaf"
    press(user, ("d", CTRL), (Qt.Key.Key_Up, ALT))
    assert rows() == "10 Door, 10.2 Leaf, 10.7 Leaf (copy), 10.8 Drive"
    press(user, (Qt.Key.Key_Left, ALT), Qt.Key.Key_Right)
    assert rows() == "10 Door, 10.2 Leaf, 10.8 Drive, 20 Leaf (copy), 20.1 Seal"
    press(user, ("x", CTRL), Qt.Key.Key_Up, ("v", CTRL), Qt.Key.Key_Home)
    blank.branch.actions["renumber"].trigger()
    assert rows() == "10 Door, 10.1 Leaf, 10.2 Drive, 10.2.1 Leaf (copy), 10.2.1.1 Seal"
    press(user, Qt.Key.Key_Down, Qt.Key.Key_Delete)
    assert not stored(user).items
    user.undo()
    assert len(stored(user).items) == 6


def test_a_number_in_use_is_refused_beside_its_field(user, tram):
    user.type(tram.item_bar.fields["number"], "2")
    assert "30.2 is already Wheel disc" in tram.item_bar.problem.text
    assert item(user, "Wheel tyre").number == 1


def test_search_leads_to_each_match(user, tram):
    tram.tree.setFocus()
    press(user, ("f", CTRL), "RESISTANCE\n")
    assert tram.editing.item.name == "Grounding jumper"
    press(user, "\n", Qt.Key.Key_Escape)
    assert tram.tree.currentItem().text(0) == "60.1  Rotor winding" and tram.tree.isVisible()


def test_a_stricter_statute_shows_the_tasks_that_exceed_it(user, tram):
    user.click(tram.buttons["statutes"])
    user.type(tram.dialog.form.field("limit").days, "1 year")
    tram.dialog.accept()
    user.click(tram.breaches.button)
    assert "allows at most 1 year" in tram.guided.page.task_editor.warning.text
    assert tram.editing.item.name == "Wheel tyre"


def test_the_risk_matrix_is_edited_and_rates_the_modes(user, tram):
    tram.editing.turn_to("describe")
    page = tram.guided.page
    user.choose(page.fields["severity"], "Catastrophic")
    user.choose(page.fields["frequency"], "Remote")
    assert page.risk.text() == "Undesirable"
    user.click(tram.buttons["matrix"])
    dialog = tram.dialog
    assert not dialog.buttons[0, -1].isEnabled()
    user.click(dialog.buttons[1, -1])
    dialog.table.item(0, 4).setText("Fatal")
    dialog.raise_rating(3, 4)
    user.click(dialog.save_button)
    assert (page.risk.text(), page.fields["severity"].editor.currentText()) == ("Intolerable", "Fatal")
    assert len(stored(user).matrix.frequencies) == 5


def test_an_import_shows_its_changes_first_and_is_one_step_to_undo(user, tram, tmp_path):
    path, before = tmp_path / "out.xlsx", stored(user).items
    user.click(tram.buttons["export"], file=path)
    book = openpyxl.load_workbook(path)
    cell = next(cell for row in book["Worksheet"] for cell in row if cell.value == 15_000)
    cell.value = "soon"
    book.save(path)
    user.tab("worksheet", file=path)
    assert cell.coordinate in tram.dialog.messages.toPlainText() and not tram.dialog.apply_button.isEnabled()
    cell.value = 12_000
    book.save(path)
    user.click(tram.dialog.again_button)
    assert tram.dialog.changes.cells.table.rows[0][2:] == ("Interval, km", "15,000", "12,000")
    assert stored(user).items == before
    user.click(tram.dialog.apply_button)
    assert modes(user, "Rotor winding")[0].tasks[0].assigned.km == 12_000
    user.undo()
    assert stored(user).items == before


def test_a_table_pasted_with_its_headings_is_previewed_as_an_import(user, blank):
    blank.tree.setFocus()
    paste(user, "No.\tItem\tFunction\tFailure mode\n10.10\tSeal\tSeals\tTears\n")
    user.click(blank.dialog.apply_button)
    assert (item(user, "Seal").number, modes(user, "Seal")[0].name) == (10, "Tears")


def test_a_worksheet_dropped_on_the_window_is_previewed(user, blank, write):
    user.window.open_file(write("list.csv", "No.,Item,Function,Failure mode\n20,Step,,\n"))
    user.settle()
    assert blank.isVisible() and blank.dialog.heading.text() == "1 change: 1 added."


def test_markup_in_a_name_stays_text(user, blank):
    name = "<h1>=A&B</h1>"
    sheet = add_unit_with_a_mode(user, name, name, name)
    sheet.editing.turn_to("describe")
    user.type(sheet.guided.page.fields["effect"], name)
    sheet.editing.turn_to("result")
    showing = [label for label in sheet.findChildren(QLabel) if name in label.text()]
    assert showing and all(label.textFormat() == Qt.TextFormat.PlainText for label in showing)


def test_a_large_worksheet_is_read_and_copied_in_the_background(user):
    items = large_worksheet(2, 40, 5)
    user.open(put_items(items, ""))
    sheet = user.tab("worksheet", item=items[0].id)
    sheet.branch.actions["duplicate"].trigger()
    assert user.window.background.jobs
    user.settle()
    assert (sheet.editing.item.name, len(stored(user).items)) == ("Unit 1 (copy)", 123)
