"""Every format-N.depot here was stored by a release, and must open whole in all later ones."""

import json
import shutil
from pathlib import Path

import pytest

from depotrcm.project.storage import Project
from support.released import collections, facts


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_project_opens_whole(version, tmp_path):
    released = Path(__file__).with_name(f"format-{version}.depot")
    with Project.open(Path(shutil.copy(released, tmp_path))) as project:
        snapshot = project.snapshot
    known = collections()
    assert all(list(snapshot[known[name]].values()) for name in snapshot.contents)
    now, then = (
        facts(snapshot, tmp_path),
        json.loads(released.with_suffix(".json").read_text(encoding="utf-8")),
    )
    # A migration may add collections. These two were copies of what the books say, and are no longer stored.
    then["documents"] = {
        k: n for k, n in then["documents"].items() if k not in ("components", "sheet_readings")
    }
    if triggers := then["documents"].pop("reported_triggers", 0):
        then["documents"]["defects"] = triggers
    now["documents"] = {name: now["documents"].get(name) for name in then["documents"]}
    assert {fact: now[fact] for fact in then} == then
