import depotrcm_resources
from depotrcm.project.assurance.revisions import review
from depotrcm.project.chain import out_of_date
from depotrcm.project.models.fits import adopted_fits
from depotrcm.project.storage import Project
from depotrcm.rcm.intervals import BLife
from support.programmes import item, mode, task
from support.projects import put_item
from support.workbooks import table_on


def test_a_new_fault_outdates_its_fit_and_the_study_until_an_export_recomputes_them(
    depotrcm, write, tmp_path
):
    path = tmp_path / "substation.depot"
    depotrcm("example", "substation", path)
    book = depotrcm_resources.path("examples", "substation", "faults.csv").read_text()
    depotrcm("import", write("faults.csv", book + "Transformer,2016-06-15,2019-05-20\n"), path)
    with Project.open(path) as project:
        assert out_of_date(project.snapshot) == ["the fit of Transformer", "Shared outages"]
    depotrcm("export", path, tmp_path / "out.xlsx")
    with Project.open(path) as project:
        assert out_of_date(project.snapshot) == []
        assert adopted_fits(project.snapshot)["Transformer"].fit.failures == 7


def test_new_faults_contradict_a_task_and_its_interval_stays(depotrcm, write, tmp_path):
    path, wanted = tmp_path / "substation.depot", task(days=340, basis=BLife(component="Transformer"))
    depotrcm("example", "substation", path)
    with Project.open(path) as project:
        project.apply(put_item(item(mode(wanted), name="Transformer"), "Add"))
    assert "contradicts" not in depotrcm("export", path, tmp_path / "out.xlsx").err
    book = depotrcm_resources.path("examples", "substation", "faults.csv").read_text()
    early = "Transformer,2016-06-15,2016-08-20\nTransformer,2016-08-20,2016-12-01\n"
    depotrcm("import", write("faults.csv", book + early), path)
    with Project.open(path) as project:
        assert review(project.snapshot).planned[0].evidence.state == "out of date"
    warnings = depotrcm("export", path, tmp_path / "out.xlsx").err
    assert "contradicts 1 task" in warnings and 'Transformer, "Look"' in warnings
    (row,) = table_on(tmp_path / "out.xlsx", "Programme", "Item")
    assert (row["Interval, days"], row["Evidence"]) == (340, "contradicting")
    with Project.open(path) as project:
        assert review(project.snapshot).planned[0].entry.task == wanted


def test_a_project_that_is_open_elsewhere_is_exported_recomputed_and_left_as_it_was(
    depotrcm, write, tmp_path
):
    path = tmp_path / "substation.depot"
    depotrcm("example", "substation", path)
    book = depotrcm_resources.path("examples", "substation", "faults.csv").read_text()
    depotrcm("import", write("faults.csv", book + "Transformer,2016-06-15,2019-05-20\n"), path)
    with Project.open(path):
        assert "not stored" in depotrcm("export", path, tmp_path / "out.xlsx").err
    fits = {row["Component"]: row for row in table_on(tmp_path / "out.xlsx", "Fits", "Component")}
    assert fits["Transformer"]["Failures"] == 7
    with Project.open(path) as project:
        assert "the fit of Transformer" in out_of_date(project.snapshot)
