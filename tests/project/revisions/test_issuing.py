from datetime import date
from zipfile import ZipFile

import pytest

import depotrcm_resources
from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions import Issue, lines_of, review
from depotrcm.project.programme import ISSUED, ITEMS, Issued, issued_lines, put_statute, revisions
from depotrcm.project.storage import About, Edit, Project, put_about
from depotrcm.rcm.intervals import BLife, Interval
from depotrcm.rcm.items import FailureMode
from depotrcm.rcm.revisions import compare
from depotrcm.rcm.tasks import Statute
from depotrcm.reports.programme import issue_revision, programme_report
from support.programmes import after, item, mode, project_of, task
from support.projects import put_item
from support.workbooks import table_on

FIRST = Issue(author="Depot engineer", reason="First issue")


def issue(snapshot):
    return issue_revision(snapshot, FIRST, Progress())


def parts_of(path):
    with ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist() if not name.startswith("docProps")}


def test_a_revision_exports_the_same_after_edits_imports_and_undo(depotrcm, write, tmp_path):
    path, part = tmp_path / "a.depot", item(mode(task(days=340, basis=BLife(component="Transformer"))))
    depotrcm("example", "substation", path)
    with Project.open(path) as project:
        project.apply(put_item(part, "Add"))
        project.apply(issue(project.snapshot))
        project.undo()
        assert project.undo_label is None and not project.snapshot[ITEMS]
        (revision,) = revisions(project.snapshot)
        assert (revision.number, revision.author, revision.issued_on) == (1, "Depot engineer", date.today())
    depotrcm("export", path, tmp_path / "then.xlsx", "--revision", "last")
    book = depotrcm_resources.path("examples", "substation", "faults.csv").read_text()
    depotrcm("import", write("faults.csv", book + "Transformer,2016-06-15,2016-08-20\n"), path)
    with Project.open(path) as project:
        project.apply(put_item(item(mode(task(5000))), "Add").include(put_about(About(title="Renamed"))))
        project.apply(issue(project.snapshot))
    depotrcm("export", path, tmp_path / "draft.xlsx")
    depotrcm("export", path, tmp_path / "now.xlsx", "--revision", 1)
    assert parts_of(tmp_path / "now.xlsx") == parts_of(tmp_path / "then.xlsx")
    (row,) = table_on(tmp_path / "now.xlsx", "Programme", "Item")
    assert (row["Interval, days"], row["Evidence"]) == (340, "weak")
    assert "no revision 3. The last is 2" in depotrcm.refusal(
        "export", path, tmp_path / "x.xlsx", "--revision", 3
    )
    assert "number of a revision" in depotrcm.refusal("export", path, tmp_path / "x.xlsx", "--revision", "B")


@pytest.mark.parametrize(
    "failure, cause",
    [
        (mode(task(), safety=True), "SSI is incomplete.* an interval"),
        (mode(task(5000), safety=True, design=None), "SSI is incomplete"),
        (FailureMode(name="Unasked"), "may be an SSI"),
        (mode(task(days=731, statute="Decree")), "statute is exceeded"),
        (mode(task(km=10, statute="Decree")), "statute is exceeded"),
    ],
)
def test_an_incomplete_ssi_or_an_exceeded_statute_stops_the_issue_but_not_the_draft(failure, cause):
    snapshot = project_of(item(failure))
    snapshot = after(snapshot, put_statute(snapshot, Statute(reference="Decree", limit=Interval(days=730))))
    with pytest.raises(InputError, match=f"1 Axle.*{cause}"):
        issue(snapshot)
    draft = programme_report(snapshot, Progress())
    assert draft.header.startswith("DRAFT") and "To settle" in [section.name for section in draft.sections]


def test_an_incomplete_msi_is_issued_with_a_warning_and_an_empty_programme_is_not():
    snapshot = project_of(item(mode(task())))
    report = programme_report(after(snapshot, issue(snapshot)), Progress(), 1)
    assert (
        report.header == "Revision 1"
        and "incomplete for 1 failure mode" in report.sections[0].exhibits[0].text
    )
    with pytest.raises(InputError, match="no programme to issue"):
        issue(project_of())


def test_any_two_programmes_are_compared():
    kept, dropped = task(50_000, description="Gauge"), task(5000, description="Look")
    part = item(mode(kept, dropped))
    first = project_of(part)
    first = after(first, issue(first))
    changed = part.with_mode(mode(kept.but(assigned=Interval(km=60_000)), id=part.functions[0].modes[0].id))
    second = after(
        first,
        put_item(changed, ""),
        put_item(item(mode(no_task="run to failure"), name="Lamp", number=2), ""),
    )
    changes = compare(issued_lines(second, 1), lines_of(review(second)))
    assert [(c.what, c.line.task or c.line.item, c.before, c.after) for c in changes] == [
        ("Removed", "Look", "Every 5,000 km, in package A", ""),
        ("Interval lengthened", "Gauge", "50,000 km", "60,000 km"),
        ("Package", "Gauge", "B", "A"),
        ("Package interval lengthened", "Gauge", "50,000 km", "60,000 km"),
        ("Added", "Lamp", "", "Run to failure"),
    ]
    both = after(second, issue(second))
    assert compare(issued_lines(both, 2), issued_lines(both, 1))[2].what == "Interval shortened"
    assert compare(issued_lines(both, 2), lines_of(review(both))) == []


def test_a_damaged_revision_is_refused_in_words():
    snapshot = after(project_of(), Edit("").put(ISSUED, "1", Issued(lines=b"?", report=b"?")))
    for read in (lambda: issued_lines(snapshot, 1), lambda: programme_report(snapshot, Progress(), 1)):
        with pytest.raises(InputError, match="damaged"):
            read()
