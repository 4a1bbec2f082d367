"""Starting the worksheet from what the depot has, and typing less."""

from PySide6.QtGui import QGuiApplication

from depotrcm.project.programme import put_items, revisions, worksheet
from depotrcm.project.storage import About, Project, put_about
from depotrcm.rcm import Item, decide, programme_tasks
from depotrcm.rcm.sheet import FIELDS
from depotrcm_app.worksheet.editing import Position
from depotrcm_app.worksheet.tips import tip_for
from support import worksheet_routes
from support.projects import example_contents
from support.questions import answer_all
from support.worksheet_steps import add_unit_with_a_mode
from support.worksheets import answered, item_with, judged

# What `typed_in_the_grid` counts when it is run on commit 926ac36.
RELEASED_ACTIONS = 114


def stored(user):
    return worksheet(user.workspace.snapshot)


def empty(user):
    user.open(put_about(About(title="Depot")))
    return user.tab("worksheet")


def test_six_linked_items_are_issued_with_at_most_half_the_actions(user, data):
    user.open(put_about(About(title="Depot")))
    actions = worksheet_routes.from_the_fault_book(user, data / "depot" / "tram_as_typed.xlsx")
    assert actions <= RELEASED_ACTIONS / 2, actions
    sheet = stored(user)
    found = {
        item.component: (item.quantity, decide(modes[0]).tasks[0].assigned.km, [mode.name for mode in modes])
        for item in sheet.walk()
        if (modes := [mode for _, mode in item.modes()])
    }
    assert list(found.items()) == list(worksheet_routes.ITEMS.items())
    assert all(decide(mode).complete for item in sheet.walk() for _, mode in item.modes())
    assert len(revisions(user.workspace.snapshot)) == 1 and len(programme_tasks(sheet)) == 13
    tab = user.tab("worksheet", item=sheet.children(None)[1].id)
    tab.views.setCurrentIndex(0)
    user.settle()
    assert tab.guided.verdict.finding.text() == "Wheel tyre: Wear-out"
    assert "282 faults" in tab.guided.verdict.details.text()


def test_a_pasted_task_list_is_explained_imported_and_given_a_failure_mode(user):
    tab = empty(user)
    QGuiApplication.clipboard().setText("Part\tTask\tInterval\nHorn\tSound it\tK1\n\tOil it\t100 h\n")
    user.click(tab.buttons["paste"])
    dialog = tab.importing.dialog
    answer_all(user)
    dialog.pages.setCurrentIndex(3)
    user.type(dialog.intervals.fields["K1"], "weekly")
    user.type(dialog.intervals.hours, "10")
    user.click(dialog.import_button)
    (horn,) = stored(user).walk()
    assert [task.assigned.days for task in horn.tasks] == [7, 10]
    user.tab("worksheet", task=horn.tasks[0].id)
    user.type(tab.guided.loose.mode, "Silent")
    for yes in (False, True, False):
        user.click(tab.guided.page.stock.buttons[yes][0])
    page = tab.guided.page
    assert "Done today: Sound it (7 days)" in page.waiting.text()
    user.click(page.answer.buttons[True])
    tasks = programme_tasks(stored(user))
    assert [(t.task.id, t.class_name) for t in tasks] == [
        (horn.tasks[0].id, "MSI"),
        (horn.tasks[1].id, "To be justified"),
    ]
    assert tasks[0].mode.answer("safety").reason == "It fails safe"


def test_a_task_with_no_mode_is_edited_and_moved_in_the_grid(user):
    horn = item_with(answered("ny", name="Silent"), name="Horn", tasks=[judged(), judged("servicing")])
    user.open(put_items([horn], ""))
    tab = user.tab("worksheet")
    tab.views.setCurrentIndex(1)
    cells = tab.grid.tasks.cells
    cells.setData(cells.index(1, 3), "900")
    cells.setData(cells.index(0, 0), "silent")
    (horn,) = stored(user).walk()
    assert [(t.mode and t.mode.name, t.task.assigned.km) for t in programme_tasks(stored(user))] == [
        ("Silent", 5000),
        (None, 900),
    ]


def test_one_answer_for_many_leaves_those_given_unless_asked(user):
    user.open(put_items([item_with(answered("y"), answered(""), name="Door")], ""))
    tab = user.tab("worksheet")
    tab.views.setCurrentIndex(1)
    for overwrite, expected in ((False, [True, False]), (True, [False, False])):
        tab.grid.modes.selectAll()
        user.click(tab.grid.answer_button)
        user.choose(tab.dialog.rows["safety"].choice, "No: It fails safe")
        tab.dialog.overwrite.setChecked(overwrite)
        user.click(tab.dialog.apply_button)
        assert [mode.answer("safety").yes for _, mode in next(stored(user).walk()).modes()] == expected


def test_a_unit_is_copied_from_a_project_that_is_left_untouched(user, tmp_path):
    other = tmp_path / "other.depot"
    Project.create(other, example_contents("tram")).close()
    before, tab = other.read_bytes(), empty(user)
    user.click(tab.buttons["project"], file=other)
    tab.dialog.table.choose_row(2)
    user.click(tab.dialog.add_button)
    sheet = stored(user)
    assert (tab.editing.item.name, tab.editing.item.number, len(sheet.items)) == (
        "Wheelset with gearbox",
        30,
        9,
    )
    assert list(sheet.statutes) == ["Czech Decree 173/1995"] and not sheet.breaches()
    assert not any(item.component for item in sheet.walk()) and other.read_bytes() == before


def test_a_second_add_an_item_adds_a_sibling(user):
    user.open(put_items([unit := Item(number=10, name="Bogie")], ""))
    tab = user.tab("worksheet", item=unit.id)
    for name in ("Frame", "Axle", "Spring"):
        user.click(tab.buttons["item"])
        user.type(tab.item_bar.name, name)
    assert list(stored(user).numbers.values()) == ["10", "10.1", "10.2", "10.3"]


def test_the_further_fields_are_stored_and_their_columns_appear_once_used(user):
    empty(user)
    tab = add_unit_with_a_mode(user, "Brake")
    tab.editing.turn_to("describe")
    page = tab.guided.page
    assert not page.more.is_open
    user.type(page.standard, "27 m from 40 km/h")
    for key, text in (("severity_score", "9"), ("cause", "Oil"), ("occurrence_score", "high")):
        user.type(page.fields[key], text)
    assert "must be a number" in user.window.notice.text
    user.click(tab.item_bar.more_button)
    context = tab.item_bar.fields["context"]
    context.editor.insertPlainText("Steep routes")
    context.finish()
    (item,) = stored(user).walk()
    ((function, mode),) = item.modes()
    assert (item.context, function.standard) == ("Steep routes", "27 m from 40 km/h")
    assert (mode.cause, mode.severity_score, mode.occurrence_score) == ("Oil", 9, None)
    tab.editing.go(Position(item.id))
    tab.views.setCurrentIndex(1)
    grid = tab.grid.modes
    shown = {spec.title for place, spec in enumerate(grid.cells.columns) if not grid.isColumnHidden(place)}
    assert {"Cause", "Severity score"} <= shown and not {"Functional failure", "Detection score"} & shown


def test_every_column_is_explained(qapp):
    fields = [field for level in ("item", "function", "mode", "task") for field in FIELDS[level]]
    assert not [f.title for f in fields if not tip_for(f.title) and f.path[::2] != ("answers", "yes")]
