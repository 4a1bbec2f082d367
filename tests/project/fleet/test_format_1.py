import json
import shutil
import sqlite3
import zlib
from contextlib import closing
from datetime import date
from pathlib import Path

from depotrcm.project.history.fleet import entry_count, logbooks, vehicles, workshop
from depotrcm.project.operations.due import due_list
from depotrcm.project.programme import in_force
from depotrcm.project.storage import Project
from support.fleet_record import TODAY, on_day

RELEASED = Path(__file__).parents[2] / "released" / "format-1.depot"


def opened(source, folder, change=None):
    """Return a project of format 1 as it opens, after `change` to the values of its plan."""
    path = Path(shutil.copyfile(source, folder / "old.depot"))
    if change:
        with closing(sqlite3.connect(path)) as database, database:
            place = "collection = 'studies' AND key = 'fleet-plan'"
            study = json.loads(database.execute(f"SELECT body FROM documents WHERE {place}").fetchone()[0])
            change(study["values"])
            body = json.dumps(study)
            checksum = zlib.crc32(f"studies\nfleet-plan\n{body}".encode())
            database.execute(f"UPDATE documents SET body = ?, checksum = ? WHERE {place}", (body, checksum))
    with on_day(TODAY):
        Project.open(path).close()
    with Project.open(path) as project:
        return project.snapshot


def entries(snapshot, vehicle):
    return [
        (e.work.date.isoformat(), e.work.scope.name, e.work.odometer)
        for e in logbooks(snapshot)[vehicle].history()
    ]


def test_completions_that_were_only_spread_are_unknown(tmp_path):
    snapshot = opened(RELEASED, tmp_path)
    assert (entry_count(snapshot), len(vehicles(snapshot))) == (0, 24)
    assert {job.state for job in due_list(snapshot, TODAY).jobs} == {"unknown"}
    assert [(r.name, r.hours_per_day) for r in workshop(snapshot).resources] == [
        ("Pit road", 16),
        ("Lifting road", 16),
    ]
    assert date(2026, 9, 28) in workshop(snapshot).closed(date(2026, 9, 1), TODAY)
    assert all(package.limit == package.interval for package in in_force(snapshot).packages.values())
    assert [name for name, package in in_force(snapshot).packages.items() if package.statutory] == [
        "C",
        "D",
        "E",
    ]


def stated(values):
    values["vehicle"][0]["days_since"] = {"A": 10, "B": 40}
    values["visit"] = [
        ["8002", "B", "2026-07-08", "done"], ["8002", "A", "2026-08-03", "planned"],
        ["8003", "A", "2026-07-09", "pinned"], ["8003", "C", "2027-02-01", "done"],
    ]  # fmt: skip


def test_only_stated_completions_and_visits_done_become_entries(tmp_path):
    snapshot = opened(RELEASED, tmp_path, stated)
    assert entries(snapshot, "8001") == [("2026-06-26", "A", None), ("2026-05-27", "B, in part", None)]
    assert (entries(snapshot, "8002"), entry_count(snapshot)) == ([("2026-07-08", "B", None)], 3)
    last = {
        (job.vehicle, job.package): job.last.isoformat() for job in due_list(snapshot, TODAY).jobs if job.last
    }
    assert last == {
        ("8001", "A"): "2026-06-26",
        ("8001", "B"): "2026-05-27",
        ("8002", "A"): "2026-07-08",
        ("8002", "B"): "2026-07-08",
    }


def test_a_package_that_held_other_work_credits_no_task(tmp_path):
    def stale(values):
        stated(values)
        values["programme_digest"], values["package"][1]["hours"] = "earlier", 0.7

    snapshot = opened(RELEASED, tmp_path, stale)
    assert entry_count(snapshot) == 3
    assert {job.package for job in due_list(snapshot, TODAY).jobs if job.last} == {"B"}


def test_a_project_made_in_the_released_window_keeps_its_history(data, tmp_path):
    on = date(2026, 8, 1)
    snapshot = opened(data / "depot" / "format_1_with_done_visits.depot", tmp_path)
    last = {(job.vehicle, job.package): job.last for job in due_list(snapshot, on).jobs}
    assert entry_count(snapshot) == 35 * 3 + 5
    assert [(on - last["7001", name]).days for name in "ABC"] == [50, 220, 220]
    assert [last["7033", name] for name in "ABC"] == [date(2026, 7, 21)] * 3
    assert last["7003", "A"] == date(2026, 5, 3)
