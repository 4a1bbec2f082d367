import random

from depotrcm.base.progress import Progress
from depotrcm.project.importing import importers
from depotrcm.project.importing.worksheets import history_in, logged_components, started
from depotrcm.project.programme import ITEMS, delete_branch, put_items, worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.rcm import Worksheet, completeness, moved, search
from depotrcm.tables import pasted_book
from support.worksheets import answered, item_with, large_worksheet, snapshot_of

BOOK = """Date,Vehicle,Component,Position,Event,Failure mode,Cost
2024-01-15,7001,Door,1,Failure,Stuck,10
2024-03-15,7001,Door,2,Failure,Stuck,10
2024-05-15,7002,Door,1,Failure,stuck,10
2024-06-15,7002,Door,2,Failure,Glass broken,200
2024-07-15,7001,Door,1,Planned replacement,,900
2024-08-15,7002,Motor,1,Failure,Flashover,500
"""


def with_book(snapshot, text):
    book, faults = pasted_book(text), importers()["faults"]
    return snapshot.after(
        faults.plan(snapshot, book, faults.options_for(snapshot, book), Progress(), None).edit.changes
    )


def start(snapshot):
    return snapshot.after(put_items(started(worksheet(snapshot), logged_components(snapshot)), "").changes)


def test_the_costliest_come_first_with_their_faults_and_no_answer():
    motor, door = worksheet(start(with_book(Snapshot({}), BOOK))).walk()
    assert [(item.name, item.component, item.quantity) for item in (motor, door)] == [
        ("Motor", "Motor", 1),
        ("Door", "Door", 2),
    ]
    glass, stuck = (mode for _, mode in door.modes())
    assert (glass.name, stuck.name, stuck.answers) == ("Glass broken", "Stuck", {})
    assert history_in(stuck.notes).startswith("In the fault book: 3 faults, cost 30 to ")
    assert "4 faults, cost 230" in door.notes


def test_an_analysed_item_is_linked_and_only_its_figures_are_renewed():
    door = item_with(answered("y", name="stuck", notes="Ask the maker"), name="DOOR", number=70, quantity=3)
    first = start(with_book(snapshot_of(door), BOOK))
    later = worksheet(start(with_book(first, BOOK + "2024-09-15,7001,Door,1,Failure,Stuck,10\n")))
    ((_, mode),) = later.items[door.id].modes()
    assert (len(later.items), later.items[door.id].component, later.items[door.id].quantity) == (2, "Door", 3)
    assert (
        mode.notes.count("fault book") == 1
        and "4 faults" in mode.notes
        and mode.notes.endswith("Ask the maker")
    )


def test_a_worksheet_built_from_the_last_one_is_that_built_afresh():
    chance, history = random.Random(3), [snapshot_of(*large_worksheet(3, 4, 2))]
    for _ in range(60):
        snapshot = chance.choice(history[-3:])
        sheet = worksheet(snapshot)
        item, other = (chance.choice(list(sheet.walk())) for _ in range(2))
        edits = [put_items([item.but(functions=other.functions, name=other.name + "x")], "")]
        edits += [delete_branch(snapshot, item)] * (len(sheet.items) > 8 and bool(item.parent))
        edits += [put_items(moved(sheet, item, other.id), "")] if item not in sheet.lineage(other) else []
        history.append(snapshot := snapshot.after(chance.choice(edits).changes))
        kept, fresh = worksheet(snapshot), Worksheet(dict(snapshot[ITEMS]))
        assert kept.numbers == fresh.numbers and search(kept, "x") == search(fresh, "x")
        assert all(completeness(kept, key) == completeness(fresh, key) for key in [None, *fresh.items])
