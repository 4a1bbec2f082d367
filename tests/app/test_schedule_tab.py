import pytest

from depotrcm.life.fitting.fitter import fit
from depotrcm.project.history.faults import fault_log
from depotrcm.project.models.fits.adopting import adopt
from depotrcm_app.plots.gantt import GanttView


@pytest.fixture
def panel(user):
    user.open_example("substation")
    return user.tab("schedule").panel


def test_an_impossible_value_is_explained_and_not_stored(user, panel):
    user.type(panel.form.field("horizon"), "-3")
    assert [str(problem) for problem in panel.form.problems] == ["horizon must be above 0, not -3."]
    assert panel.study.horizon == 20


def test_undo_brings_back_the_inputs_and_their_result(user, panel):
    user.type(panel.form.field("horizon"), "10")
    assert "104.21" not in panel.headline.text()
    user.undo()
    assert panel.form.field("horizon").editor.text() == "20"
    assert "104.21" in panel.headline.text()
    user.redo()
    assert panel.study.horizon == 10


def test_a_newly_adopted_fit_marks_the_study_until_it_is_recomputed(user, panel):
    lives = fault_log(user.workspace.snapshot).groups["Transformer"].lives
    user.workspace.apply(adopt("Transformer", "year", lives, fit(lives)))
    assert "out of date" in panel.stale.text
    user.settle()
    user.click(user.window.view.stale.button)
    assert not panel.stale.text
    assert panel.study.item[0].life.shape == pytest.approx(2.9779, abs=1e-4)


def test_hovering_over_a_bar_gives_its_details(panel):
    separate = panel.findChildren(GanttView)[0]
    assert separate.hover_text(1.15, 0).startswith("Transformer: Due")
    assert separate.hover_text(0.5, 0) == ""


def test_the_plans_zoom_together(panel):
    separate, margin = panel.findChildren(GanttView)[:2]
    separate.view_box.setXRange(2, 4, padding=0)
    assert margin.view_box.viewRange()[0] == pytest.approx([2, 4], abs=0.05)
