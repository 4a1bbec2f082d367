"""The books that a release stored keep their lives. lives.json has what each release gave for the test data.

The first release is listed only where it differs from the second, and not where it took other cells from the file.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.chain import out_of_date, recompute
from depotrcm.project.history.books import FAULT_SHELF, unconfirmed_books
from depotrcm.project.history.faults import components, fault_log
from depotrcm.project.history.fleet import logbooks, vehicles
from depotrcm.project.importing.faults import correct_row, plan_change
from depotrcm.project.models.fits import adopted_fit
from depotrcm.project.operations.due import due_list
from depotrcm.project.storage import Project
from depotrcm.records import ImportOptions, Lives
from depotrcm.records.measurements import same_measure
from depotrcm.tables import Correction, pasted_book, read_book
from support.old_projects import change_document, old_project

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "lives.json").read_text(encoding="utf-8"))
FORMATS = {"926ac36": 1, "5337904": 2}
# The first release misread these in ways that no choice of columns repeats.
MISREAD = {("926ac36", "misread/09_star_open_interval.csv"), ("926ac36", "misread/10_vehicle_zero.csv")}


def opened(path):
    with Project.open(path) as project:
        return project.snapshot


@pytest.mark.parametrize(("release", "name"), [(r, name) for r, own in RELEASED.items() for name in own])
def test_a_book_keeps_the_lives_that_its_release_gave(data, tmp_path, release, name):
    summary = RELEASED[release][name]
    snapshot = opened(old_project(tmp_path / "old.depot", FORMATS[release], read_book(data / name), summary))
    now = {
        name: [own.failures, own.suspensions, own.repairs, own.unit, own.fingerprint]
        for name, own in components(snapshot).items()
    }
    if (release, name) in MISREAD:
        assert now != summary and "now has" in unconfirmed_books(snapshot)[0]
    else:
        assert now == summary
        assert release == "926ac36" or not unconfirmed_books(snapshot)


REPAIRS = "Machine,Start,End\n" + "".join(
    f"{name},{date(2020, 1, 1) + timedelta(day)},{date(2020, 1, 3) + timedelta(day)}\n"
    for name in "AB"
    for day in (0, 170, 390, 500, 730)
)


def test_a_book_that_only_other_columns_repeat_keeps_its_lives_and_is_to_be_confirmed(tmp_path):
    # The first release took each repair's length for a life.
    summary = {"All parts": [10, 0, 0, "day", Lives.of([2] * 10).fingerprint]}
    snapshot = opened(old_project(tmp_path / "old.depot", 1, pasted_book(REPAIRS), summary))
    assert set(fault_log(snapshot).groups["All parts"].lives.lower) == {2}
    assert unconfirmed_books(snapshot) and unconfirmed_books(snapshot)[0] in due_list(snapshot).warnings
    planned = plan_change(snapshot, "book 0", ImportOptions(), Progress())
    assert {change.kind for change in planned.changes} == {"added", "removed"}
    snapshot = snapshot.after(planned.edit.changes)
    assert set(fault_log(snapshot).groups["All parts"].lives.lower) == {110, 170, 220, 230}
    assert not unconfirmed_books(snapshot)


def test_a_summary_that_no_reading_gives_is_shown_and_puts_the_fits_out_of_date(tmp_path):
    path = Path(shutil.copy(HERE / "format-2.depot", tmp_path))
    change_document(
        path, "components", "Wheel tyre", lambda summary: summary.update(failures=12, fingerprint="0")
    )
    snapshot = opened(path)
    assert "Wheel tyre had 12 failures" in unconfirmed_books(snapshot)[0]
    assert {"the fit of Wheel tyre", "the fit of Shoe brake"} <= set(out_of_date(snapshot))
    with pytest.raises(InputError, match="How it is read"):
        correct_row(snapshot, "book 0", Correction(sheet="Faults", row=5, leave_out=True), Progress())
    snapshot = snapshot.after(recompute(snapshot, Progress()).edit.changes)
    assert adopted_fit(snapshot, "Shoe brake").unanswered[0].kind == "reading"


def test_a_book_that_cannot_be_read_at_all_does_not_keep_the_project_shut(tmp_path):
    summary = {"Door": [3, 1, 0, "km", "0"]}
    snapshot = opened(old_project(tmp_path / "old.depot", 2, pasted_book("Wibble\nwobble\n"), summary))
    assert fault_log(snapshot) is None and "now has nothing" in unconfirmed_books(snapshot)[0]
    assert FAULT_SHELF.cells_of(snapshot, "book 0").sheets[0].row(1) == {0: "wobble"}


def test_the_fits_of_a_released_project_stay_up_to_date(tmp_path):
    snapshot = opened(Path(shutil.copy(HERE / "format-2.depot", tmp_path)))
    assert not [name for name in out_of_date(snapshot) if "fit" in name]
    entries = [entry for book in logbooks(snapshot).values() for entry in book.history()]
    assert len({entry.place.id for entry in entries}) == len(entries) > 1000


def test_a_project_that_cannot_be_backed_up_opens_read_only_and_untouched(tmp_path):
    path = Path(shutil.copy(HERE / "format-2.depot", tmp_path))
    (tmp_path / "format-2 backups").write_text("A file stands where the folder should be.")
    with Project.open(path) as project:
        assert "read-only" in project.read_only and len(vehicles(project.snapshot)) == 24
    assert path.read_bytes() == (HERE / "format-2.depot").read_bytes()


def test_a_field_of_a_later_release_is_not_called_damage(tmp_path, depotrcm):
    path = Path(shutil.copy(HERE / "format-2.depot", tmp_path))
    opened(path)
    change_document(path, "workshop", "workshop", lambda workshop: workshop.update(night_shift=True))
    before = path.read_bytes()
    assert "newer release" in depotrcm.refusal("due", path)
    with closing(sqlite3.connect(path)) as database, database:
        assert path.read_bytes() == before
        database.execute("UPDATE history SET release = '99.0.0'")
    with pytest.raises(InputError, match="newer release"):
        Project.open(path)


def test_the_names_of_the_usual_measures_keep_their_meanings():
    """A measure's settings are stored under its usual name, so these are part of the format."""
    released = {"Sd": "flange thickness", "Sh": "flange height", "Dm": "diameter", "Strip": "strip thickness"}
    assert {name: same_measure(name) for name in released} == released
