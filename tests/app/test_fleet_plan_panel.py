from datetime import date, timedelta

import pytest
from PySide6.QtCore import QItemSelectionModel, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from depotrcm.project.operations.due import due_list
from depotrcm.project.storage import Edit
from depotrcm.project.studies import STUDIES, put_study
from depotrcm.studies.study import parse_study
from depotrcm_app.recording import RecordDialog
from support import planned_depot
from support.depots import START, small_depot, tram_depot
from support.planned_depot import FRIDAY

clock, depot = planned_depot.clock, planned_depot.depot
TWO = [{"name": name, "km_per_day": 100, "days_since": {"A": days}} for name, days in (("1", 8), ("2", 7))]
CONTROL = Qt.KeyboardModifier.ControlModifier


def open_plan(user, depot):
    user.open(put_study("plan", "Plan", parse_study(depot), ""))
    user.window.activateWindow()
    return user.tab("schedule").panel


@pytest.fixture
def panel(user):
    return open_plan(user, small_depot(vehicle=TWO, days=12))


def plan_of(panel):
    return [(visit.vehicle, (visit.date - START).days, visit.state) for visit in panel.result.plan.visits]


def press(user, panel, key, modifier=Qt.KeyboardModifier.NoModifier):
    panel.page.gantt.setFocus()
    QTest.keyClick(panel.page.gantt, key, modifier)
    user.settle()


def drag(user, panel, row, day, to_day):
    gantt = panel.page.gantt
    start, end = (
        gantt.plot.mapFromScene(gantt.view_box.mapViewToScene(QPointF(x + 0.5, row))) for x in (day, to_day)
    )
    QTest.mousePress(gantt.plot.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(gantt.plot.viewport(), end)
    QTest.mouseRelease(gantt.plot.viewport(), Qt.MouseButton.LeftButton, pos=end)
    user.settle()


def set_cell(user, grid, row, column, text):
    model = grid.view.model()
    model.setData(model.index(row, column), text)
    user.settle()


def test_a_dragged_visit_says_what_it_breaks_and_can_be_undone(user, panel):
    drag(user, panel, 0, 2, 3)
    assert plan_of(panel)[:2] == [("1", 3, "pinned"), ("2", 3, "planned")]
    assert "Pit road is booked for 6 h" in panel.page.status.text()
    assert "1 day overdue" in panel.page.status.text()
    user.undo()
    assert plan_of(panel) == [("1", 2, "planned"), ("2", 3, "planned")]


def test_a_drop_on_a_closed_day_is_refused_with_the_reason(user, panel):
    drag(user, panel, 0, 2, 5)
    assert "not a working day" in panel.page.status.text()
    assert not panel.study.visit


def test_the_keyboard_chooses_moves_and_replans(user, panel):
    press(user, panel, Qt.Key.Key_Down)
    press(user, panel, Qt.Key.Key_Down)
    press(user, panel, Qt.Key.Key_Left, CONTROL)
    assert plan_of(panel) == [("1", 2, "planned"), ("2", 2, "pinned")]
    user.click(panel.page.replan_button)
    assert plan_of(panel)[:2] == [("1", 1, "planned"), ("2", 2, "pinned")]
    assert panel.headline.text().startswith("Nothing overdue")


def test_quick_key_presses_all_count_and_skip_the_weekend(user, panel):
    press(user, panel, Qt.Key.Key_Down)
    for _ in range(3):
        QTest.keyClick(panel.page.gantt, Qt.Key.Key_Right, CONTROL)
    user.settle()
    assert ("1", 7, "pinned") in plan_of(panel)


def test_done_visits_stay_and_the_others_are_planned_again_from_today(user, panel):
    press(user, panel, Qt.Key.Key_Down)
    press(user, panel, Qt.Key.Key_D)

    def answer():
        dialog = QApplication.activeModalWidget()
        dialog.today.set_value(START + timedelta(4))
        dialog.accept()

    QTimer.singleShot(0, answer)
    user.click(panel.page.today_button)
    assert plan_of(panel) == [("1", 2, "done"), ("2", 4, "planned")]
    assert panel.page.gantt.gantt.today == 4
    user.undo()
    assert panel.study.today is None


def test_rows_by_resource_the_filter_and_hover(user, panel):
    assert panel.page.gantt.hover_text(2.5, 0) == "1: A, 06/01/2027, 3 h of Pit road, due by 06/01/2027"
    panel.page.filter.setText("2")
    user.settle()
    assert panel.page.gantt.gantt.rows == ["2"]
    user.choose(panel.page.rows, "By resource")
    assert panel.page.gantt.gantt.rows == ["Pit road"]


def test_the_zoom_is_shared_with_the_load_and_survives_an_edit(user, panel):
    panel.page.gantt.view_box.setXRange(0, 6, padding=0)
    drag(user, panel, 0, 2, 1)
    for plot in (panel.page.gantt, panel.page.load):
        assert plot.view_box.viewRange()[0] == pytest.approx([0, 6], abs=0.1)


def test_a_scenario_is_copied_changed_and_shown(user, panel):
    user.click(panel.inputs.copy_resources)
    set_cell(user, panel.form.field("scenario.resource"), 0, 1, "8")
    assert (panel.study.resource[0].hours_per_day, panel.study.scenario.resource[0].hours_per_day) == (4, 8)
    assert panel.sections.tabText(panel.sections.count() - 1) == "Scenarios"


def test_many_rows_scroll_to_the_chosen_visit(user):
    panel = open_plan(user, tram_depot(120, days=30))
    gantt = panel.page.gantt
    visit = max(gantt.board.rows, key=gantt.board.rows.get)
    gantt.choose(visit)
    low, high = gantt.view_box.viewRange()[1]
    assert 50 < low < gantt.board.rows[visit] < high


@pytest.fixture
def followed(user, depot):
    contents = Edit("")
    contents.changes = {
        (name, key): each for name, own in depot.contents.items() for key, each in own.items()
    }
    user.open(contents)
    tab = user.tab("schedule")
    tab.add_study("fleet-plan")
    user.settle()
    return tab.panel


def test_visits_chosen_in_the_work_list_go_into_the_record(user, followed):
    followed.sections.setCurrentWidget(followed.work_list)
    for row in (0, 1):
        rows = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows
        followed.work_list.table.selectionModel().select(followed.work_list.table.cells.index(row, 0), rows)
    user.click(followed.work_list.record_button)
    user.click(followed.findChild(RecordDialog).accept_button)
    assert [job.last for job in due_list(followed.workspace.snapshot).jobs] == [FRIDAY, FRIDAY]
    assert followed.headline.text().startswith("Nothing overdue")
    assert followed.result.plan.visits[0].date == FRIDAY + timedelta(40)


def test_a_choice_made_next_month_plans_from_then(user, followed, clock):
    clock(date(2027, 1, 20))
    user.type(followed.form.field("margin_days"), "2")
    assert (followed.study.margin_days, followed.result.plan.visits[0].date) == (2, date(2027, 1, 20))


def test_a_part_s_ages_are_typed_in_and_follow_its_unit(user, panel):
    parts = panel.inputs.parts
    user.click(parts.add_button)

    def answer():
        dialog = QApplication.activeModalWidget()
        model = dialog.grid.view.model()
        model.setData(model.index(1, 1), "1609.344")
        dialog.accept()

    QTimer.singleShot(0, answer)
    parts.view.activated.emit(parts.view.model().index(0, 8))
    user.settle()
    set_cell(user, parts, 0, 6, "miles")
    assert panel.study.part[0].ages == {"2": (pytest.approx(1000),)}
    assert panel.result.plan.forecast.spares[0].fitted == 2


def test_a_change_is_not_read_back_and_is_still_what_the_file_holds(user, panel, monkeypatch):
    monkeypatch.setattr(
        "depotrcm.project.studies.stored.parse_study", lambda *_: pytest.fail("It was read back")
    )
    user.type(panel.form.field("margin_days"), "1")
    day = plan_of(panel)[0][1]
    drag(user, panel, 0, day, day + 1)
    assert panel.study.as_listed and panel.study.margin_days == 1
    assert parse_study(user.workspace.snapshot[STUDIES]["plan"].values) == panel.study == panel.result.study
