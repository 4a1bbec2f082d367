import pytest

from depotrcm.project.programme import ITEMS


@pytest.fixture
def panel(user):
    user.open_example("pantograph")
    return user.tab("schedule").panel


def test_the_rule_and_the_accepted_risk_change_the_answer(user, panel):
    assert "4,166 km" in panel.headline.text()
    user.choose(panel.form.field("rule"), "Own wear")
    assert "4,722 km" in panel.headline.text()
    user.type(panel.form.field("max_risk"), "2.582")
    assert panel.result.findings.longest.interval == pytest.approx(6000, abs=1)


def test_a_schedule_typed_as_gaps_is_explained_and_not_stored(user, panel):
    user.type(panel.form.field("schedule"), "14000; 4000")
    assert "not the gaps" in str(panel.form.problems[0])
    user.type(panel.form.field("schedule"), "14000; 18000")
    assert panel.result.findings.typed.risk["fastest"] == 0


def test_seasons_are_typed_month_by_month_in_the_users_locale(user, panel, use_locale):
    use_locale("cs_CZ")
    tab = user.tab("schedule")
    tab.add_study("inspection")
    user.settle()
    new = tab.panel
    user.type(new.form.field("use_per_day"), "400")
    user.type(new.wear_factors.months[1], "1,5")
    assert new.study.wear_factors == (1, 1.5, *[1] * 10)
    assert "Seasons" in [new.sections.tabText(index) for index in range(new.sections.count())]
    user.type(new.wear_factors.months[1], "")
    assert new.study.wear_factors == ()


def test_the_percentile_is_asked_for_only_without_a_location(user, panel):
    assert not panel.form.field("fastest_percentile").isVisible()
    user.choose(panel.form.field("life").distribution, "Weibull")
    assert panel.form.field("fastest_percentile").isVisible()
    assert panel.headline.text().startswith("No schedule has zero risk")


def test_the_panel_leads_to_the_life_fit(user, panel):
    places = []
    user.workspace.navigated.connect(places.append)
    user.click(panel.fit_button)
    assert [place.tab for place in places] == ["fits"]


def test_the_examples_task_rests_on_the_study(example):
    items = example("pantograph")[ITEMS].values()
    [task] = [task for item in items for _, mode in item.modes() for task in mode.tasks]
    assert task.proposed.km == pytest.approx(4166.7 / 1.3, abs=1)
