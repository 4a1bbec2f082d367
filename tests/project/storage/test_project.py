import sqlite3
import threading
import weakref
from contextlib import closing

import pytest

from depotrcm import InputError
from depotrcm.project.storage import About, Project, about, put_about


@pytest.fixture
def path(tmp_path):
    Project.create(tmp_path / "a.depot", put_about(About(title="First"))).close()
    return tmp_path / "a.depot"


def stored_title(path):
    with Project.open(path) as project:
        return about(project.snapshot).title


def test_edits_undo_and_redo_are_stored_at_once(path):
    with Project.open(path) as project:
        project.apply(put_about(About(title="'); DROP TABLE documents; --")))
        assert stored_title(path) == "'); DROP TABLE documents; --"
        project.undo()
        assert stored_title(path) == "First"
        project.redo()
        assert stored_title(path).startswith("');")


def test_a_file_from_a_newer_release_is_refused_untouched(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    with pytest.raises(InputError, match="newer release"):
        Project.open(path)
    assert path.read_bytes() == before


def test_a_failed_import_makes_no_project(depotrcm, write, tmp_path):
    assert "notes.csv" in depotrcm.refusal("import", write("notes.csv", "a,b\nx,y\n"), tmp_path / "new.depot")
    assert not (tmp_path / "new.depot").exists()


def test_old_steps_let_go_of_their_values_and_can_still_be_undone(path):
    with Project.open(path) as project:
        oldest = weakref.ref(about(project.snapshot))
        for number in range(8):
            project.apply(put_about(About(title=str(number))))
        assert oldest() is None
        while project.undo_label:
            project.undo()
        assert about(project.snapshot).title == "First"
        while project.redo_label:
            project.redo()
    assert stored_title(path) == "7"


def large(letter):
    return put_about(About(title=letter, source=letter * 600_000))


def test_a_deferred_step_shows_at_once_and_is_stored_before_anything_later(path):
    with Project.open(path) as project:
        project.defers = True
        project.apply(large("a"))
        assert (about(project.snapshot).title, stored_title(path)) == ("a", "First")
        writer = threading.Thread(target=project.unwritten.write)
        writer.start()
        project.apply(put_about(About(title="Small")))
        writer.join()
        assert stored_title(path) == "Small" and len(project.history) == 3
        project.undo()
    assert stored_title(path) == "a"


@pytest.mark.parametrize(
    "later", [Project.settle, Project.undo, lambda own: own.apply(put_about(About(title="c")))]
)
def test_a_deferred_step_that_is_not_stored_is_taken_back_with_what_rests_on_it(path, later):
    with Project.open(path) as project:
        project.defers = True
        project.apply(put_about(About(title="Undone")))
        project.undo()
        project.apply(large("a"))
        away = path.rename(path.with_name("away"))
        with pytest.raises(InputError, match="not stored"):
            later(project)
        away.rename(path)
        assert about(project.snapshot).title == stored_title(path) == "First" and not project.undo_label
        project.redo()
    assert stored_title(path) == "Undone"
