import os
import re
import subprocess
import sys
import time

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QListWidget, QMessageBox, QTableView, QTextBrowser

import depotrcm_resources
from depotrcm import __version__
from depotrcm.project.storage import About, Collection, Edit, Project, about, put_about
from depotrcm.project.studies import STUDIES
from depotrcm_app.error_log import log_path
from depotrcm_app.plots.pane import PlotPane
from depotrcm_app.window.appearance import choose_appearance


def test_a_second_opener_is_told_why_and_can_work_on_a_copy(user, tmp_path):
    with Project.create(tmp_path / "shared.depot", put_about(About(title="Shared"))) as first:
        user.drop(first.path)
        assert "already open" in user.window.view.read_only.text
        assert not user.workspace.apply(put_about(About(title="Mine")))
        user.click(user.window.notice.way_out, file=tmp_path / "mine.depot")
        user.click(user.window.notice.way_out)
        assert user.workspace.apply(put_about(About(title="Mine")))
        assert user.workspace.project.path.name == "mine.depot"


def test_a_damaged_project_is_refused_and_the_open_one_stays(user, write):
    user.open(put_about(About(title="Open")))
    user.drop(write("broken.depot", "not a database, but long enough to have a header" * 9))
    assert "broken.depot is damaged" in user.window.notice.text
    assert about(user.workspace.snapshot).title == "Open"


def test_an_unexpected_error_is_shown_and_logged(user):
    user.window.show_fault(ZeroDivisionError("by the axle count"))
    assert str(log_path()) in user.window.notice.text
    assert "ZeroDivisionError: by the axle count" in log_path().read_text(encoding="utf-8")


def test_a_backup_made_now_opens_read_only(user, tmp_path):
    user.open(put_about(About(title="Kept")))
    user.window.back_up()
    user.settle()
    (backup,) = (tmp_path / "depot backups").iterdir()
    user.drop(backup)
    assert "backup" in user.window.view.read_only.text
    assert about(user.workspace.snapshot).title == "Kept"


def test_undo_by_keyboard_reaches_the_project_from_inside_a_field(user, qtbot):
    user.open_example("substation")
    panel = user.tab("schedule").panel
    field = panel.form.field("horizon")
    user.window.activateWindow()
    qtbot.waitUntil(user.window.isActiveWindow)
    field.setFocus()
    user.type(field, "10")
    QTest.keyClick(field.editor, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    user.settle()
    assert panel.study.horizon == 20


@pytest.mark.parametrize(("tab", "page"), [("faults", "fault-data"), ("schedule", "grouping")])
def test_the_manual_opens_at_the_present_tab(user, tab, page):
    user.open_example("substation")
    user.tab(tab)
    user.window.show_manual()
    assert user.window.manual.page == page
    assert len(user.window.manual.view.toPlainText()) > 500


def test_about_gives_the_version_the_licences_and_the_sources(user):
    dialog = user.window.show_about()
    text = dialog.findChild(QTextBrowser).toPlainText()
    assert all(words in text for words in ("Lesser General Public License", "Krzyžanek", "Andrade"))
    assert any(__version__ in str(child.property("text")) for child in dialog.findChildren(object))
    dialog.close()


def test_plots_turn_dark_with_the_window(user):
    user.open_example("substation")
    plot = next(pane for pane in user.tab("schedule").findChildren(PlotPane) if pane.isVisible())
    try:
        choose_appearance("dark")
        QApplication.processEvents()
        assert plot.plot.grab().toImage().pixelColor(1, 1).lightness() < 60
    finally:
        choose_appearance("system")


def test_the_start_page_needs_no_numerical_library():
    code = "import sys, depotrcm_app.window.launch; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "pandas", "scipy", "pydantic", "pyqtgraph"} & set(loaded.split())


def test_every_link_and_picture_in_the_manual_is_there():
    folder = depotrcm_resources.manual_folder()
    listed = set(re.findall(r"]\(([^)#]+)", (folder / "index.md").read_text(encoding="utf-8")))
    assert listed | {"index.md"} == {page.name for page in folder.glob("*.md")}
    for page in folder.glob("*.md"):
        targets = re.findall(r"]\(([^)#\s]+\.(?:md|png))", page.read_text(encoding="utf-8"))
        assert [target for target in targets if not (folder / target).exists()] == [], page.name


def test_a_double_click_on_a_recent_project_opens_it_for_changes(user):
    user.open(put_about(About(title="Recent")))
    user.window.close_project()
    recent = user.window.start_page.findChild(QListWidget)
    recent.itemClicked.emit(recent.item(0))
    time.sleep(0.1)  # The first opening now has the lock, and the window has not heard of it yet.
    recent.itemActivated.emit(recent.item(0))
    user.settle()
    assert user.workspace.project.read_only is None


def test_an_opening_that_is_cancelled_too_late_lets_go_of_the_project(user, tmp_path):
    Project.create(path := tmp_path / "late.depot", put_about(About(title="Late"))).close()
    user.window.open_file(path)
    time.sleep(0.1)
    user.window.background.stop_all()
    user.settle()
    user.drop(path)
    assert user.workspace.project.read_only is None


def test_a_missing_project_or_a_folder_is_named(user, tmp_path):
    for path, words in ((tmp_path / "gone.depot", "is not there"), (tmp_path, "it is a folder")):
        user.drop(path)
        assert words in user.window.notice.text and user.window.view is None


def test_a_failed_daily_backup_stays_in_view_until_one_is_made(user, tmp_path):
    user.open(put_about(About(title="Old")))
    os.utime(tmp_path / "depot.depot", (then := time.time() - 2 * 86_400, then))
    (tmp_path / "depot backups").write_bytes(b"")
    for title in ("New", "Newer"):
        user.workspace.apply(put_about(About(title=title)))
        assert "backup was not made" in user.messages()
    (tmp_path / "depot backups").unlink()
    user.click(user.window.view.no_backup.button)
    assert "backup was not made" not in user.messages()


def test_the_days_backup_is_made_while_opening_and_not_again(user, tmp_path):
    Project.create(path := tmp_path / "old.depot", put_about(About(title="Old"))).close()
    os.utime(path, (then := time.time() - 2 * 86_400, then))
    user.drop(path)
    (backup,) = (tmp_path / "old backups").iterdir()
    made = backup.stat().st_mtime_ns
    user.workspace.apply(put_about(About(title="New")))
    assert [file.stat().st_mtime_ns for file in backup.parent.iterdir()] == [made]


def test_undo_says_what_it_changed_in_another_tab_and_leads_there(user):
    user.open_example("substation")
    panel = user.tab("schedule").panel
    user.type(panel.form.field("horizon"), "10")
    user.tab("faults")
    user.undo()
    assert re.fullmatch(r"Undone: Edit .+, in the Schedule tab\.", user.window.notice.text)
    user.click(user.window.notice.way_out)
    assert panel.isVisible() and panel.form.field("horizon").value() == 20
    user.redo()
    assert user.window.notice.text.startswith("Redone: Edit")


def test_undo_of_any_other_collection_names_the_tab_in_which_it_was_changed(user):
    user.open(put_about(About(title="Open")))
    user.tab("fits")
    user.workspace.apply(Edit("Add a note").put(Collection("notes", About), "note", About()))
    user.tab("faults")
    user.undo()
    assert user.window.notice.text == "Undone: Add a note, in the Life fit tab."


def test_an_invalid_field_holds_back_nothing_else_and_is_asked_about_on_leaving(user):
    user.open_example("substation")
    panel = user.tab("schedule").panel
    user.type(panel.form.field("seed"), "many")
    user.type(panel.form.field("horizon"), "10")
    assert panel.study.horizon == 10 and panel.form.field("seed").editor.text() == "many"
    assert user.window.statusBar().findChild(QLabel).text().startswith("Not stored: Seed must be")
    user.tab("faults")
    for answer in ("Go back to it", "Leave without it"):
        assert not user.window.close()
        box = user.window.findChild(QMessageBox)
        user.click(next(button for button in box.buttons() if button.text() == answer))
        assert user.window.isVisible() == (answer == "Go back to it")
        assert not user.window.view or panel.isVisible()


def test_no_message_moves_a_field(user):
    user.open_example("substation")
    panel = user.tab("schedule").panel
    field = panel.form.field("restoration_hours")
    before = field.mapTo(user.window, QPoint())
    user.type(panel.form.field("horizon"), "long")
    user.workspace.tell("One\nTwo\nThree", "error")
    user.window.view.stale.say("Out of date " * 40)
    user.settle()
    assert "Three" in user.messages() and "Out of date" in user.messages()
    assert field.mapTo(user.window, QPoint()) == before


def test_no_table_of_a_study_scrolls_inside_its_form(user):
    user.open_example("tram")
    for key in user.workspace.snapshot[STUDIES]:
        tables = user.tab("schedule", study=key).panel.form.findChildren(QTableView)
        for table in filter(QTableView.isVisible, tables):
            assert table.horizontalScrollBar().maximum() == table.verticalScrollBar().maximum() == 0
    assert len(user.tab("schedule").findChildren(QTableView)) > 2


def test_a_large_edit_that_the_drive_refuses_is_taken_back_and_keeps_the_window_open(user):
    user.open(put_about(About(title="First")))
    workspace, path = user.workspace, user.workspace.project.path
    away = path.rename(path.with_name("away"))
    for finish in (user.settle, user.window.close):
        user.window.notice.clear()
        assert workspace.apply(put_about(About(title="Lost", source="a" * 600_000)))
        finish()
        assert about(workspace.snapshot).title == "First" and "was not stored" in user.messages()
    away.rename(path)
    workspace.apply(put_about(About(title="Kept", source="a" * 600_000)))
    user.window.close()
    with Project.open(path) as project:
        assert about(project.snapshot).title == "Kept"
