"""How the window's stalls grow from 50 failure modes to 5,000, while they are edited, searched or imported."""

import os
import tempfile
import time
from pathlib import Path

from measuring import stall, stall_row

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Units, items in each unit and failure modes of each item.
SHAPES = {"1,000 items": (25, 40, 5), "5,000 items": (20, 250, 1)}
SMALL = (2, 5, 5)
RUNS = 4


def steps(user):
    """Yield the name and the action of each step, as an engineer would take them."""
    from PySide6.QtGui import QGuiApplication

    from depotrcm_app.worksheet.editing import Position
    from depotrcm_app.workspace import Place

    def typed(field, text):
        field.editor.setText(text)
        field.editor.editingFinished.emit()

    def show(tab):
        return lambda: user.window.view.go_to(Place(tab))

    yield "first to the worksheet", show("worksheet")
    tab = user.tab("worksheet")
    editing, branch = tab.editing, tab.branch.actions
    unit = editing.sheet.children(None)[-1]
    # The same kind of mode at every size, so that each step opens the same page.
    item = next(i for i in editing.sheet.children(unit.id) if i.functions[0].modes[0].answer("operation").yes)
    yield "choose an item", lambda: editing.go(Position(item.id))
    yield "rename it", lambda: typed(tab.item_bar.name, "Renamed")
    yield "open a question", lambda: editing.turn_to("safety")
    yield "answer it", lambda: tab.guided.page.answer.buttons[True].click()
    yield "give a reason", lambda: typed(tab.guided.page.reason, "It can derail")
    yield "open the next", lambda: editing.turn_to("servicing")
    yield "add a task", lambda: tab.guided.page.answer.buttons[True].click()
    yield (
        "assign its interval",
        lambda: typed(tab.guided.page.task_editor.field("assigned").km, "7000"),
    )
    yield "next unanswered", tab.go_to_next_open
    yield "undo", user.workspace.undo
    for query in ("f", "failure 49", "withdrawn", "nothing has this", ""):
        yield f'search for "{query}"', lambda query=query: tab.finder.editor.setText(query)
    yield "choose a unit", lambda: editing.go(Position(unit.id))
    for name in ("up", "duplicate", "in", "delete"):
        yield f"{name} on a unit", branch[name].trigger
    yield "the whole vehicle", lambda: editing.go(Position())
    yield "renumber it", branch["renumber"].trigger
    yield "all of it in the grid", lambda: tab.views.setCurrentIndex(1)
    grid = tab.grid.modes
    yield "scroll the grid", lambda: grid.put_cursor(len(grid.cells.rows) // 5, 2)
    yield "type in a cell", lambda: grid.cells.setData(grid.currentIndex(), "Delay")
    QGuiApplication.clipboard().setText("Delay\tYes\n" * 40)
    yield "paste 40 rows", grid.paste
    grid.selectAll()
    yield "start to answer for them all", tab.grid.answer_button.click
    tab.dialog.rows["combination"].choice.set_value((False, "No combination does better"))
    yield "answer for them all", tab.dialog.apply_button.click
    for _ in range(2):
        user.tab("faults")
        yield "back to the worksheet", show("worksheet")


def fmea(path, rows):
    lines = ["System,Component,Failure mode,Effect,Severity,Cause,Occurrence,Current controls,Detection,RPN"]
    for n in range(rows):
        place = f"{f'System {n // 250}' * (n % 250 == 0)},{f'Component {n // 5}' * (n % 5 == 0)}"
        lines.append(f"{place},Failure {n},It stops,7,Wear,3,Inspect it every {1 + n % 12} months,4,84")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def import_steps(user, file):
    tab = user.tab("worksheet")
    yield "reading it", lambda: tab.importing.read(file, "worksheet")
    dialog = tab.importing.dialog
    while dialog.step:
        yield "answering a question", dialog.questions.next_button.click
    for page in (0, 2, 1):
        yield "turning the preview", lambda page=page: dialog.results.setCurrentIndex(page)
    yield "storing it", dialog.import_button.click
    yield "undoing it", user.workspace.undo
    yield "redoing it", user.workspace.redo


def stalls(shape, clock=time.perf_counter):
    """Return the stalls of editing a worksheet of this shape, or of importing an FMEA of so many rows."""
    from depotrcm.project.programme import put_items
    from support.driver import fresh_window
    from support.projects import example_contents
    from support.worksheets import large_worksheet

    with tempfile.TemporaryDirectory() as folder:
        user = fresh_window(Path(folder))
        if isinstance(shape, int):
            user.open_example("tram")
            taken = import_steps(user, fmea(Path(folder) / "fmea.csv", shape))
        else:
            items = [i if i.parent else i.but(number=i.number + 200) for i in large_worksheet(*shape)]
            user.open(put_items(items, "").include(example_contents("tram")))
            taken = steps(user)
        found = [(stall(user, action, clock), name) for name, action in taken]
        user.window.close()
    return found


def measure():
    # The sizes take turns, so that a slow spell of the machine falls on all. Each step keeps its shortest time.
    sizes = [SMALL, *SHAPES.values(), 50, 5000]
    runs = [list(map(stalls, sizes)) for _ in range(RUNS)]
    best = {size: list(map(min, *own)) for size, *own in zip(sizes, *runs, strict=True)}
    for title, shape in SHAPES.items():
        yield stall_row(f"Worksheet tab, 5,000 failure modes of {title}", best[SMALL], best[shape])
    yield stall_row("Importing an FMEA of 5,000 rows", best[50], best[5000])
