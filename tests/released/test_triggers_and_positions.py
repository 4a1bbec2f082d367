"""What format 2 stored of triggers and positions, written here as that release wrote it."""

import sqlite3
import struct
from contextlib import closing
from datetime import date

from depotrcm.project.operations.defects import defect_standings
from depotrcm.project.operations.due import due_list
from depotrcm.project.storage import Project
from depotrcm.project.storage.file_format import APPLICATION_ID
from depotrcm.project.storage.migrations.old_file import OldFile, to_text
from depotrcm.project.storage.migrations.to_format_1 import create_tables
from support.fleet_record import TODAY, Depot


def opened(path, entries, reports):
    """Each entry is a day, a task, an outcome and the positions of its findings."""
    depot = Depot(["7001"], axles={"assigned": {"days": 360}})
    with closing(sqlite3.connect(path)) as database, database:
        create_tables(database)
        file = OldFile(database)
        rows, texts, findings = b"", [""], {}
        for row, (day, task, outcome, positions) in enumerate(entries):
            scope = {"package": "", "revision": None, "tasks": [task], "titles": [task], "whole": True}
            file.put("work_scopes", task, scope)
            texts.append(task)
            days = (date.fromisoformat(day) - date(1970, 1, 1)).days
            rows += struct.pack("<idB4I", days, float("nan"), outcome, len(texts) - 1, 0, 0, 0)
            if positions:
                findings[str(row)] = [{"task": task, "position": position} for position in positions]
        page = {
            "vehicle": "7001",
            "packed": to_text(rows),
            "texts": texts,
            "findings": findings,
            "struck": {},
        }
        file.put("work_pages", "2026/7001", page)
        for note, (task, position, reported, due) in reports.items():
            report = {"task": task, "position": position, "reported": reported, "due": due, "note": note}
            file.put("reported_triggers", note, {"vehicle": "7001", "title": "", **report})
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute("PRAGMA user_version = 2")
    with Project.open(path) as project:
        migrated = project.snapshot.contents
    return depot.snapshot.after(
        {(name, key): one for name, held in migrated.items() for key, one in held.items()}
    )


def test_reported_triggers_become_defects(tmp_path):
    reports = {
        "In time": ("lamp", "", "2026-12-10", "2026-12-20"),
        "Too late": ("lamp", "", "2026-12-10", "2026-12-17"),
        "Done since": ("turn", "2", "2026-12-01", "2026-12-03"),
        "Done elsewhere": ("turn", "1", "2026-12-01", "2026-12-03"),
        "Done that day": ("turn", "2", "2026-12-02", "2026-12-03"),
    }
    snapshot = opened(tmp_path / "old.depot", [("2026-12-02", "turn", 0, ["2"])], reports)
    assert {each.defect.text: each.state for each in defect_standings(snapshot, TODAY, closed_too=True)} == {
        "In time": "deferred",
        "Too late": "stops",
        "Done since": "closed",
        "Done elsewhere": "to assess",
        "Done that day": "to assess",
    }


def test_one_axle_no_longer_credits_the_other(tmp_path):
    (job,) = due_list(opened(tmp_path / "old.depot", [("2026-12-02", "axles", 0, ["1"])], {}), TODAY).jobs
    assert (job.state, job.set_by.position) == ("unknown", "2")


def test_findings_are_sorted_by_whether_a_clean_check_followed(tmp_path):
    entries = [("2026-03-01", "axles", 2, []), ("2026-06-01", "axles", 1, []), ("2026-12-17", "axles", 2, [])]
    old = due_list(opened(tmp_path / "old.depot", entries, {}), TODAY).old
    assert [[defect.found.month for defect in group] for group in (old.followed, old.others)] == [[3], [12]]
