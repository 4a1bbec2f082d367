"""Kill a working copy of the program at random moments, and check its project and its export each time.

    python installer/start.py soak [KILLS]

The copy opens the real window off screen and edits, undoes, imports each kind of record and exports without
pause. Before each step it says what the project will hold afterwards, and then that the step is finished. After
a kill the project must hold exactly what the last finished step left, or what the step under way was to leave.

Other copies are killed while they migrate a project of format 1 or 2, which must then open as if nothing had happened.
Every other kill waits for a transaction or a half-written file, since a random moment seldom falls in one.
"""

import hashlib
import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from itertools import count
from pathlib import Path

from records import TABLES

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / folder) for folder in ("app", "engine", "resources", "tests")]
KINDS = ("edit", "migration", "export", *TABLES)
# The depot's own records need the tram example's fleet and programme.
EXAMPLES = dict.fromkeys(TABLES, "tram") | dict.fromkeys(("edit", "export", "faults"), "substation")


def digest(snapshot):
    texts = sorted(
        (name, key, s.text) for name, stored in snapshot.contents.items() for key, s in stored.items()
    )
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()


def say(*words):
    print(json.dumps(words), flush=True)


def work(folder, seed, kind):
    from depotrcm.base.progress import Progress
    from depotrcm.project.importing import importers
    from depotrcm.rcm.items import Item
    from depotrcm.reports.programme import export_programme
    from depotrcm.tables import read_book
    from support.driver import fresh_window
    from support.projects import put_item

    user, chance = fresh_window(folder), random.Random(seed)
    user.window.open_file(folder / f"{EXAMPLES[kind]}.depot")
    user.settle()
    workspace = user.workspace

    def store(edit):
        before = digest(workspace.snapshot)
        after = digest(workspace.snapshot.after(edit.changes))
        assert after != before, f"{edit.label} changes nothing"
        say("storing", after)
        assert workspace.apply(edit)
        say("stored", digest(workspace.snapshot))
        if kind in TABLES or chance.random() < 0.3:
            say("storing", before)
            workspace.undo()
            say("stored", digest(workspace.snapshot))

    def step():
        if kind == "edit":
            store(put_item(Item(id=f"item {chance.randrange(30)}", name=chance.randbytes(400).hex()), "Edit"))
        elif kind in TABLES:
            (folder / "book.csv").write_text("\n".join(TABLES[kind](chance)), encoding="utf-8")
            book, importer = read_book(folder / "book.csv"), importers()[kind]
            options = importer.kind.options(**{"add_vehicles": True} if kind == "readings" else {})
            store(importer.plan(workspace.snapshot, book, options, Progress(), None).edit)
        else:
            export_programme(workspace.snapshot, folder / "soak.xlsx", Progress())

    repeat(step)


def migrate(folder, original):
    from depotrcm.project.storage import Project

    numbers = count()
    repeat(lambda: Project.open(copy_whole(original, folder / f"{next(numbers)}.depot")).close())


def copy_whole(source, target):
    return Path(shutil.copyfile(source, target.with_suffix(".copying"))).rename(target)


def repeat(step):
    step()
    started = time.perf_counter()
    step()
    say("ready", time.perf_counter() - started)
    while True:
        step()


def half_done(folder):
    """Return the journals and the half-written files in a folder."""
    return [*folder.glob("*.depot-journal"), *folder.glob(".*.partial"), *folder.glob("* backups/.*.partial")]


def kill_once(folder, seed, *job):
    """Return the digests that the project may hold after the kill."""
    command, chance = [sys.executable, __file__, *map(str, job)], random.Random(seed)
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as copy:
        said = [json.loads(copy.stdout.readline())]
        while said[-1][0] != "ready":
            said.append(json.loads(copy.stdout.readline()))
        time.sleep(chance.uniform(0, 3 * said[-1][1]))
        deadline = time.monotonic() + 3 * said[-1][1] * (seed // len(KINDS) % 2 == 0)
        while time.monotonic() < deadline and not half_done(folder):
            pass
        assert copy.poll() is None, "the program stopped by itself"
        copy.kill()
        said += [json.loads(line) for line in copy.stdout if line.endswith("\n")]
    states = [(word, state) for word, state in said if word != "ready"]
    return {state for _, state in states[-2 if states and states[-1][0] == "storing" else -1 :]}


def tally(folder, caught):
    for left in half_done(folder):
        caught[
            "inside a transaction" if left.name.endswith("journal") else "inside the writing of a file"
        ] += 1
        if left.suffix == ".partial":
            left.unlink()


def held_by(path):
    from depotrcm.project.storage import Project

    with Project.open(path) as project:
        assert project.read_only is None, project.read_only
        return digest(project.snapshot), len(project.history)


def migrated(path):
    """Return what a migrated project says. Its bytes differ from another's, since each gives its facts new ids."""
    from depotrcm.project.storage import Project
    from support.released import facts

    with Project.open(path) as project:
        assert project.read_only is None, project.read_only
        return facts(project.snapshot, path.parent), len(project.history)


def dumped(path):
    """Return all that a file holds. Its bytes may differ, since a rollback does not restore free pages."""
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        checks = ("integrity_check", "user_version", "application_id")
        return [*(database.execute(f"PRAGMA {check}").fetchall() for check in checks), *database.iterdump()]


def kill_a_migration(folder, seed, caught):
    originals = [ROOT / "tests" / "released" / f"format-{version}.depot" for version in (1, 2)]
    if data := os.environ.get("DEPOTRCM_TEST_DATA"):
        originals += Path(data).glob("depot/format_1*.depot")
    original = random.Random(seed).choice(originals)
    folder.mkdir()
    kill_once(folder, seed, "--migrate", folder, original)
    tally(folder, caught)
    undisturbed, *others = sorted(folder.glob("*.depot"), key=lambda path: int(path.stem))
    assert migrated(others[-1]) == migrated(undisturbed), f"kill {seed} spoilt a migration"
    backups = list(folder.glob(f"{others[-1].stem} backups/*.depot"))
    assert backups and all(dumped(backup) == dumped(original) for backup in backups), (
        f"kill {seed} spoilt a backup"
    )
    caught["that left other bytes in free pages"] += any(
        b.read_bytes() != original.read_bytes() for b in backups
    )
    shutil.rmtree(folder)


def soak(folder, kills):
    from openpyxl import load_workbook

    from depotrcm_app.cli import main

    projects, workbook = {name: folder / f"{name}.depot" for name in EXAMPLES.values()}, folder / "soak.xlsx"
    assert not any(main(["example", name, str(path)]) for name, path in projects.items())
    assert main(["export", str(projects["substation"]), str(workbook)]) == 0
    caught = Counter()
    for seed in range(kills):
        kind = KINDS[seed % len(KINDS)]
        caught[f"during imports of {kind}" if kind in TABLES else f"during {kind}s"] += 1
        if kind == "migration":
            kill_a_migration(folder / "old", seed, caught)
            continue
        before, _ = held_by(project := projects[EXAMPLES[kind]])
        allowed = kill_once(folder, seed, "--work", folder, seed, kind) or {before}
        tally(folder, caught)
        assert held_by(project)[0] in allowed, f"kill {seed} lost or mangled an edit"
        # SQLite leaves a journal that had nothing in it yet, which would be counted again.
        Path(f"{project}-journal").unlink(missing_ok=True)
        sheets = load_workbook(workbook)
        assert "Fits" in sheets.sheetnames and all(sheet.max_row > 1 for sheet in sheets)
    print(f"{kills} kills, and the project and the export were whole after each:")
    print(*(f"  {number} {when}" for when, number in sorted(caught.items())), sep="\n")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--work"]:
        work(Path(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
    if sys.argv[1:2] == ["--migrate"]:
        migrate(Path(sys.argv[2]), Path(sys.argv[3]))
    with tempfile.TemporaryDirectory() as temporary:
        soak(Path(temporary), int(sys.argv[1]) if sys.argv[1:] else 200)
