from datetime import timedelta

from PySide6.QtCore import Qt

from depotrcm.project.programme import revisions
from support.checked_depot import FLEET, CheckedDepot, checks
from support.fleet_record import TODAY, on_day


def work_sheet(rows):
    lines = (
        f"{vehicle};A;{on};{km};{'Defect' if 'defect' in result else 'OK'}"
        for vehicle, on, km, result in rows
    )
    return "\n".join(["Vehicle;Package;Date;Odometer km;Result", *lines])


def take(user, path):
    user.drop(path)
    dialog = next(w for w in user.window.findChildren(object) if type(w).__name__ == "WorkImportDialog")
    user.click(dialog.import_button)


def review_page(user, name="Intervals"):
    page = user.tab("programme").page("Review")
    user.settle()
    page.pages.setCurrentIndex(["Intervals", "Failures", "Proposals"].index(name))
    return page


def limits(user):
    return [job.limit.km for job in user.tab("fleet").contents.due.jobs[:3]]


def sign(user, view, button, name):
    user.click(button)
    view.dialog.by.set_value(name)
    user.click(view.dialog.accept_button)


def issue(user):
    tab = user.tab("programme")
    user.click(tab.issue_button)
    for field in (tab.dialog.depot, tab.dialog.vehicle_type, tab.dialog.author):
        field.setText("Ours")
    tab.dialog.reason.setPlainText("The review")
    user.click(tab.dialog.accept_button)


def test_from_imported_work_through_review_trial_and_approval_to_a_revision(user, write, tmp_path):
    with on_day(TODAY):
        user.open(CheckedDepot(None, rate=None, record=[]).contents())
        take(user, write("work.csv", work_sheet(checks())))
        issue(user)
        page = review_page(user)
        assert (
            page.headline.text() == "Of 1 task, 1 has too little data." and "does not name" in page.why.text()
        )
        user.click(page.unfailed_button)
        user.click(page.dialog.accept_button)
        assert "no accepted failure rate" in user.messages()
        user.click(page.rates_button)
        page.dialog.form.change(safety_by_km=6)
        user.click(page.dialog.accept_button)
        assert page.headline.text() == "Of 1 task, 1 could be done less often (29 hours a year saved)."

        user.click(page.propose_button)
        page.dialog.reason.set_value("It finds little")
        page.dialog.by.set_value("Engineer")
        user.click(page.dialog.accept_button)
        assert "Still to give: Consequence of failure, Novelty" in user.messages()
        for choice, _ in page.dialog.points.values():
            user.choose(choice, "Not significant")
        user.click(page.dialog.accept_button)
        view = page.proposals
        sign(user, view, view.check_button, "Foreman")
        assert limits(user) == [5000, 5000, 5000]

        review_page(user, "Proposals")
        user.click(view.trial_button)
        for place in (0, 1):
            view.dialog.vehicles.item(place).setCheckState(Qt.CheckState.Checked)
        view.dialog.clean.set_value(2)
        user.click(view.dialog.accept_button)
        assert limits(user) == [6250, 6250, 5000]
        review_page(user, "Proposals")
        sign(user, view, view.approve_button, "Manager")
        assert "0 of 2 clean checks" in user.messages()
        view.dialog.reject()

    with on_day(later := TODAY + timedelta(62)):
        take(user, write("more.csv", work_sheet((name, later, 206_200, "") for name in ("7001", "7002"))))
        assert [job.state for job in user.tab("fleet").contents.due.jobs[:3]] == [
            "in date",
            "in date",
            "overdue",
        ]
        review_page(user)
        user.click(page.unfailed_button)
        user.click(page.dialog.accept_button)
        review_page(user, "Proposals")
        assert view.table.cells.table.rows[0][1] == "Trial passed"
        sign(user, view, view.approve_button, "Manager")
        user.click(view.pdf_button, tmp_path / "dossier.pdf")
        assert 1 <= (tmp_path / "dossier.pdf").read_bytes().count(b"/Type /Page\n") <= 2
        assert limits(user) == [6250, 6250, 5000]
        issue(user)
        assert limits(user) == [6250, 6250, 6250] and len(revisions(user.workspace.snapshot)) == 2
        assert user.tab("fleet").contents.due.jobs[2].state == "due soon"
        review_page(user, "Proposals")
        assert view.table.cells.table.rows[0][1] == "In revision 2"


def test_failures_are_sorted_in_the_review_and_its_study_follows(user):
    with on_day(TODAY):
        user.open(CheckedDepot([("7001", number, "Seized") for number in range(120, 1300, 100)]).contents())
        page = review_page(user, "Failures")
        assert page.pages.tabText(1) == "Failures (1 not covered)"
        user.choose(page.meaning, "Bogie: Fails")
        assert "should be done more often" in page.headline.text()
        user.click(review_page(user).study_button)
        panel = user.tab("schedule").panel
        assert (panel.study.inspections, panel.study.found, panel.study.failures) == (400, 40, 12)
        assert panel.headline.text().startswith("Shorten") and not panel.form.field("found").isEnabled()
        user.choose(panel.task, "Typed here")
        user.type(panel.form.field("failures"), "0")
        assert panel.headline.text().startswith("Could be longer: check at least every 6,250 km.")
        user.choose(panel.task, '10 Bogie, "Check the brakes"')
        assert panel.study.failures == 12


def test_a_defects_study_in_an_empty_project_starts_from_marked_samples(user):
    user.open(CheckedDepot(None, record=[]).contents())
    tab = user.tab("schedule")
    user.click(tab.first_buttons["defects"])
    assert "4 sample values" in user.messages() and "Give the accepted rate" in tab.panel.headline.text()
    user.choose(tab.panel.task, '10 Bogie, "Check the brakes"')
    assert tab.panel.headline.text().startswith("No answer yet. The work record")


def test_the_issue_dialog_shows_the_whole_of_a_check_to_shorten(user):
    with on_day(TODAY):
        failures = [(vehicle, number, "Fails") for vehicle in FLEET for number in (120, 1020)]
        user.open(CheckedDepot(failures, rate=8).contents())
        tab = user.tab("programme")
        user.click(tab.issue_button)
        doubts = tab.dialog.doubts
        assert doubts.text.startswith("The review says to shorten 1 check")
        assert doubts.height() >= doubts.heightForWidth(doubts.width())
        tab.dialog.reject()
