"""Record what the present release promises: its public surface, and a project file of its format.

Run it before a release. It only adds lines to surface.txt, and never replaces an existing project file.
"""

import json
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path[:0] = [str(HERE.parents[1] / folder) for folder in ("app", "engine", "resources", "tests")]


def full_project(path):
    """Write the tram example with something in every collection, and a study of every kind."""
    from depotrcm.base.progress import Progress
    from depotrcm.life import Weibull
    from depotrcm.project.assurance.revisions import Issue
    from depotrcm.project.chain import recompute
    from depotrcm.project.history.books import books
    from depotrcm.project.importing.faults import correct_row
    from depotrcm.project.models.fits import Selection, TypedModel, adopt_typed, leave_out, sample_of
    from depotrcm.project.programme import put_ladder, put_matrix, worksheet
    from depotrcm.project.storage import Project
    from depotrcm.project.studies import STUDIES, put_study
    from depotrcm.rcm.packages import Ladder
    from depotrcm.reports.programme import issue_revision
    from depotrcm.tables import Correction
    from support.projects import example_contents, example_snapshot

    with Project.create(path, example_contents("tram")) as project:
        correction = Correction(sheet="Faults", row=4, cells={"mode": "Flashover"})
        project.apply(
            correct_row(project.snapshot, next(iter(books(project.snapshot))), correction, Progress())
        )
        sample = sample_of(project.snapshot, Selection(component="Cardan shaft"))
        project.apply(leave_out(project.snapshot, sample, 0, "Damaged in a collision"))
        typed = TypedModel(
            name="Sander", unit="km", life=Weibull(shape=2, scale=90_000), source="Illustrative"
        )
        project.apply(adopt_typed(typed))
        project.apply(put_ladder(Ladder(km_per_day=140)))
        project.apply(put_matrix(worksheet(project.snapshot).matrix))
        for example in ("pantograph", "wheelset"):
            for key, stored in example_snapshot(example)[STUDIES].items():
                project.apply(put_study(key, stored.name, stored.study, f"Add {stored.name}"))
        add_further_records(project)
        project.apply(recompute(project.snapshot, Progress()).edit)
        issue = Issue(author="Depot engineer", reason="First issue")
        project.apply(issue_revision(project.snapshot, issue, Progress()))
        return project.snapshot


def add_further_records(project):
    """Add measurements, an imported task list and an answered caution."""
    from depotrcm.base.progress import Progress
    from depotrcm.project.examples.wear import example_wear
    from depotrcm.project.importing import importers
    from depotrcm.project.models.fits import adopted_fit, answer_caution
    from depotrcm.project.models.wear import mark_reading
    from depotrcm.tables import pasted_book
    from depotrcm.wear import Mark
    from depotrcm_resources import examples

    project.apply(example_wear(examples()["pantograph"], project.snapshot, Progress()))
    mark = Mark(asset="EU07-101", position="1", use=346_241, value=29.2, kind="used")
    project.apply(mark_reading(project.snapshot, "Strip thickness", mark))
    tasks, book = importers()["worksheet"], pasted_book("Item,Task,Interval\nHorn,Sound it,Monthly\n")
    options = tasks.options_for(project.snapshot, book).but(decimal="point")
    project.apply(tasks.plan(project.snapshot, book, options, Progress(), None).edit)
    (caution,) = adopted_fit(project.snapshot, "Axle bearing").cautions
    project.apply(answer_caution(project.snapshot, "Axle bearing", caution, "Its bogies were inspected"))


def main(folder):
    from depotrcm.project.storage.migrations import MIGRATIONS
    from support.released import facts
    from support.surface import surface

    listed = HERE / "surface.txt"
    lines = surface(folder) | set(listed.read_text(encoding="utf-8").splitlines() if listed.exists() else ())
    listed.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
    project = HERE / f"format-{len(MIGRATIONS)}.depot"
    if not project.exists():
        recorded = facts(full_project(project), folder)
        project.with_suffix(".json").write_text(json.dumps(recorded, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
