from unittest import mock

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialog, QLabel

from depotrcm.project.programme import ladder, packages, put_items, revisions
from depotrcm.project.storage import Edit, Project, about
from depotrcm.rcm.intervals import BLife, FromStudy, Interval
from depotrcm_app.programme.revisions_page import RevisionWindow
from support.programmes import item, mode, task
from support.projects import example_contents, put_item
from support.workbooks import table_on


@pytest.fixture
def part():
    return item(mode(task(5000), task(12_000, description="Gauge")), name="<b>Axle</b>\x07")


@pytest.fixture
def tab(user, part):
    user.open(put_item(part, "Add"))
    return user.tab("programme")


def turn_to(user, tab, name):
    page = tab.page(name)
    user.settle()
    return page


def issue(user, tab, reason):
    user.click(tab.issue_button)
    dialog = tab.dialog
    dialog.depot.setText("North depot")
    dialog.vehicle_type.setText("T3")
    dialog.author.setText("Depot engineer")
    assert not dialog.accept_button.isEnabled()
    dialog.reason.setPlainText(reason)
    user.click(dialog.accept_button)


def edit_ladder(user, page, row, column, text):
    cells = page.grid.view.model()
    cells.setData(cells.index(row, column), text)
    user.settle()


def steps(user):
    return [package.km for package in packages(user.workspace.snapshot)]


def test_every_page_opens_and_shows_markup_as_text(user, tab):
    for index in range(tab.pages.count()):
        tab.pages.setCurrentIndex(index)
        user.settle()
    showing = [label for label in tab.findChildren(QLabel) if "<b>Axle" in label.text()]
    assert showing and {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}
    assert tab.summary.text().startswith("2 tasks in 2 packages")


def test_the_ladder_follows_the_worksheet_until_it_is_edited_and_the_edit_can_be_undone(
    user, tab, use_locale
):
    use_locale("cs_CZ")
    page = turn_to(user, tab, "Packages")
    proposed = steps(user)
    user.type(page.form.field("km_per_day"), "212,5")
    assert (ladder(user.workspace.snapshot).km_per_day, ladder(user.workspace.snapshot).rungs) == (212.5, ())
    edit_ladder(user, page, 0, 1, "3000")
    assert steps(user) == [3000, proposed[1]] and page.propose_button.isEnabled()
    edit_ladder(user, page, 0, 1, "far")
    assert page.form.problems and steps(user)[0] == 3000
    user.undo()
    assert steps(user) == proposed and not page.form.problems
    user.click(page.keep_button)
    assert len(ladder(user.workspace.snapshot).rungs) == 2
    user.click(page.propose_button)
    assert ladder(user.workspace.snapshot).rungs == ()


def test_revisions_are_issued_compared_viewed_and_exported(user, tab, part, tmp_path):
    issue(user, tab, "First")
    assert not user.window.menus.undo.isEnabled()
    user.workspace.apply(put_item(part.with_tasks(lambda t: t.but(assigned=Interval(km=5000))), "Shorten"))
    user.settle()
    page = turn_to(user, tab, "Revisions")
    assert page.changes.cells.table.rows[0][0] == "Interval shortened"
    issue(user, tab, "Second")
    assert [revision.reason for revision in revisions(user.workspace.snapshot)] == ["First", "Second"]
    assert page.summary.text() == "No change" and tab.heading.text() == "Draft after revision 2"
    user.choose(page.after, "Revision 1")
    assert page.changes.cells.table.rows[0][0] == "Interval lengthened"
    page.revisions.choose_row(0)
    user.click(page.export_button, file=tmp_path / "first.xlsx")
    assert [row["Interval, km"] for row in table_on(tmp_path / "first.xlsx", "Programme", "Item")] == [
        5000,
        12_000,
    ]
    user.click(page.view_button)
    assert page.findChild(RevisionWindow).windowTitle() == "Revision 1"


def test_issuing_is_refused_with_an_ssi_incomplete_and_the_way_there_is_offered(user, tab):
    unfinished = item(mode(task(), safety=True), name="Coupler", number=2)
    user.workspace.apply(put_item(unfinished, "Add"))
    user.settle()
    user.click(tab.issue_button)
    assert tab.dialog is None and "cannot be issued" in user.window.notice.text
    places = []
    user.workspace.navigated.connect(places.append)
    tab.page("Revisions").obstacles.row_opened.emit(0)
    assert (places[0].tab, places[0].item) == ("worksheet", unfinished.id)


def test_a_reader_cannot_issue(user, part, tmp_path):
    with Project.create(tmp_path / "held.depot", put_item(part, "Add")) as holder:
        user.window.open_file(holder.path)
        user.settle()
        tab = user.tab("programme")
        user.click(tab.issue_button)
        assert tab.dialog is None and "cannot be issued here" in user.window.notice.text


def test_an_interval_leads_to_its_study_its_fit_and_its_log_rows(user):
    by_fit = task(days=400, basis=BLife(component="Transformer"))
    by_study = task(days=1, basis=FromStudy(study="outages", title="Outages", subject="Transformer"))
    user.open(
        Edit("")
        .include(example_contents("substation"))
        .include(put_items([item(mode(by_study, by_fit))], ""))
    )
    tab = user.tab("programme", task=by_fit.id)
    assert tab.pages.tabText(tab.pages.currentIndex()).startswith("Evidence (")
    page, places = tab.page("Evidence"), []
    assert "contradicting" in page.why.text() and not page.study_button.isEnabled()
    with mock.patch.object(user.workspace, "go_to", places.append):
        for button in (page.fit_button, page.log_button, page.task_button):
            user.click(button)
        page.choose(by_study.id)
        user.click(page.study_button)
    fit, log, sheet, study = places
    assert (fit.tab, fit.component, log.tab, len(log.rows)) == ("fits", "Transformer", "faults", 6)
    assert (sheet.task, study.tab, study.study) == (by_fit.id, "schedule", "outages")
    user.click(tab.recompute_button)
    assert "contradicts" in user.window.notice.text


def test_the_title_block_is_edited_and_printed(user, tab, tmp_path):
    user.click(tab.title_button)
    tab.dialog.title.setText("T3 fleet")
    tab.dialog.source.setPlainText("Depot books")
    user.click(tab.dialog.accept_button)
    assert about(user.workspace.snapshot).source == "Depot books" and tab.heading.text() == "Draft – T3 fleet"
    user.click(tab.pdf_button, file=tmp_path / "saved.pdf")

    def choose_a_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return QDialog.DialogCode.Accepted

    with mock.patch.object(QPrintDialog, "exec", choose_a_file):
        user.click(tab.print_button)
    assert all((tmp_path / name).read_bytes().startswith(b"%PDF") for name in ("saved.pdf", "printed.pdf"))


def test_the_window_exports_what_gets_signed_until_more_is_ticked(user, tmp_path):
    user.open_example("tram")
    tab = user.tab("programme")
    user.click(tab.export_button, file=tmp_path / "signed.xlsx")
    names = [name for name in load_workbook(tmp_path / "signed.xlsx").sheetnames if "Job card" not in name]
    assert (
        names[:5] == ["Contents", "Programme", "Non-scheduled", "Packages", "Gantt"] and "Fits" not in names
    )
    tab.parts.ticks["evidence"].trigger()
    user.click(tab.export_button, file=tmp_path / "more.xlsx")
    assert {"Evidence", "Fits"} <= {*load_workbook(tmp_path / "more.xlsx").sheetnames}
