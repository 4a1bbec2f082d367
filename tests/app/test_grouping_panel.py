from unittest import mock

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from depotrcm.project.programme import worksheet
from depotrcm.project.studies import put_study, result_of
from depotrcm.rcm.programme import programme_tasks
from depotrcm.studies.grouping import planning
from depotrcm.studies.study import parse_study
from depotrcm_app.plots.gantt import GanttView
from depotrcm_app.schedule.panels.grouping.items import TaskDialog
from support.grouping_cases import CATENARY
from support.grouping_checks import benchmark_study, margin_rule_total
from support.programmes import item, mode, task
from support.projects import put_item


@pytest.fixture
def panel(user):
    user.open_example("catenary")
    return user.tab("schedule").panel


def titles(panel):
    return [view.gantt.title for view in panel.findChildren(GanttView)]


def stored(user, panel):
    return result_of(user.workspace.snapshot, panel.key)


def test_the_three_plans_are_in_view_together_on_one_axis(user, panel):
    user.window.resize(1366, 700)
    user.settle()
    assert titles(panel) == [
        "Separate: 37 stops, cost 2,263.5",
        "Margin rule: 15 stops, cost 1,228.5",
        "Optimal (chosen): 13 stops, cost 1,103.5",
    ]
    views = panel.findChildren(GanttView)
    assert len({view.gantt.axis for view in views}) == 1
    assert all(view.visibleRegion().boundingRect().height() == view.height() for view in views)


def test_dragging_redraws_the_plan_and_letting_go_stores_one_step(user, panel, monkeypatch):
    monkeypatch.delattr(planning, "search_optimum")
    slider = panel.margin.slider
    slider.setSliderDown(True)
    for position in (10, 20, 44):
        slider.setValue(position)
    user.settle()
    assert margin_rule_total(CATENARY, [0.0011] * 5) == 1382.5
    assert titles(panel)[1] == "Margin rule: 19 stops, cost 1,382.5"
    assert panel.study.item[0].margin is None
    slider.setSliderDown(False)
    user.settle()
    assert (stored(user, panel).margins, stored(user, panel).margin.total) == ((0.0011,) * 5, 1382.5)
    user.undo()
    assert "1,228.5" in titles(panel)[1] and panel.margin.reading.text() == "0.00338"


def test_a_drag_that_ends_where_it_began_shows_the_stored_plan(user, panel):
    slider = panel.margin.slider
    slider.setValue(44)
    user.settle()
    slider.setSliderDown(True)
    slider.setValue(0)
    user.settle()
    slider.setValue(44)
    slider.setSliderDown(False)
    user.settle()
    assert "1,382.5" in titles(panel)[1]


def test_one_items_margin_is_set_by_keyboard_and_given_up_again(user, panel):
    user.choose(panel.margin.item, "Insulator")
    QTest.keyClick(panel.margin.slider, Qt.Key.Key_Home)
    user.settle()
    assert stored(user, panel).margins == (0.00338, 0.00338, 0, 0.00338, 0.00338)
    user.click(panel.margin.best)
    assert stored(user, panel).margins == (0.00338,) * 5


def test_typing_a_minimum_reliability_clears_the_limit_and_back(user, panel):
    model = panel.items.view.model()
    model.setData(model.index(0, 2), "0.988")
    user.settle()
    assert (panel.study.item[0].limit, panel.study.item[0].first_limit) == (
        None,
        pytest.approx(10.92, abs=0.005),
    )
    model.setData(model.index(0, 1), "12")
    user.settle()
    assert (panel.study.item[0].limit, panel.study.item[0].min_reliability) == (12, None)


def test_the_pages_show_the_items_that_are_picked(user, panel):
    panel.sections.setCurrentWidget(panel.reliability)
    user.choose(panel.reliability.item, "Insulator")
    assert [view.chart.title for view in panel.reliability.exhibits.views] == ["Reliability of Insulator"]
    panel.sections.setCurrentWidget(panel.heat_map)
    user.choose(panel.heat_map.up, "Insulator")
    assert "Margin of Insulator: 0.005" in panel.heat_map.exhibits.views[0].hover_text(25, 25)


def test_stopping_a_search_keeps_its_best_plan(user, panel, qtbot):
    study = parse_study(benchmark_study(120, 1) | {"search_seconds": 3600})
    user.workspace.apply(put_study(panel.key, "Large", study, "Edit"))
    qtbot.waitUntil(lambda: panel.headline.text().startswith("Best so far"), timeout=120_000)
    assert len(titles(panel)) == 3
    user.window.background.stop_all()
    user.settle()
    optimum = stored(user, panel).optimum
    assert optimum.ending == "stopped" and optimum.plan.total <= stored(user, panel).margin.total
    assert "above the optimum" in panel.headline.text()


def test_ticked_worksheet_tasks_become_items_with_their_assigned_intervals(user):
    user.open_example("tram")
    panel = user.tab("schedule", study="bogie-stops").panel
    before = len(panel.study.item)
    tasks = [placed.task for placed in programme_tasks(worksheet(user.workspace.snapshot))]
    distances = [task.assigned.km for task in tasks if task.scheduled and task.assigned.km]

    def tick_the_first_two(dialog):
        assert dialog.tasks.count() == len(distances)
        for row in range(len(distances)):
            dialog.tasks.item(row).setCheckState(
                Qt.CheckState.Checked if row < 2 else Qt.CheckState.Unchecked
            )
        return QDialog.DialogCode.Accepted

    panel.form.change(horizon=100_000)
    with mock.patch.object(TaskDialog, "exec", tick_the_first_two):
        for _ in range(2):
            panel.sources.actions()[1].trigger()
            user.settle()
    assert [item.limit for item in panel.study.item[before:]] == distances[:2]


def test_a_new_study_starts_from_the_worksheet_and_marks_each_sample_until_it_is_replaced(user):
    modes = mode(task(10_000, hours=2), task(15_000, description="Turn"), task(days=30, description="Wash"))
    user.open(put_item(item(modes), "Add"))
    tab = user.tab("schedule")
    user.click(tab.first_buttons["grouping"])
    panel, model = tab.panel, tab.panel.items.view.model()
    assert panel.items.samples.marked == {("1 Axle: Turn", 3), ("1 Axle: Turn", 4), ("1 Axle: Look", 3)}
    assert "1 task of the worksheet" in panel.left_out.text()
    user.type(panel.form.field("horizon"), "60,000")
    assert panel.headline.text().startswith("On sample values") and tab.sample_notice.isVisible()
    model.setData(model.index(1, 4), "6")
    user.settle()
    assert panel.headline.text().startswith("Proven optimal") and not tab.sample_notice.isVisible()
    user.choose(panel.form.field("objective"), "Money")
    user.click(tab.sample_notice.way_out)
    assert [each.cost for each in panel.study.item] == [1, 1] and not panel.study.sample_names()


@pytest.mark.parametrize("typed", ["98.8", "98.8%"])
def test_the_share_that_must_last_may_be_typed_in_percent(user, panel, typed):
    model = panel.items.view.model()
    model.setData(model.index(0, 2), typed)
    assert panel.study.item[0].min_reliability == pytest.approx(0.988)
