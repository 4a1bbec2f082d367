"""The main job on a usual project, and on one with ten times the vehicles and failure modes."""

import tempfile
import time
import tracemalloc
from pathlib import Path

from depotrcm.base.progress import Progress
from depotrcm.life import fit
from depotrcm.project.history.faults import fault_log
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits.adopting import adopt
from depotrcm.project.programme import put_items
from depotrcm.project.storage import Project
from depotrcm.records import ImportOptions
from depotrcm.reports.programme import export_programme
from depotrcm.tables import read_book
from make_tram_log import simulate
from measuring import Row
from support.worksheets import large_worksheet


def main_job(book, modes):
    """Import, adopt every fit, store a worksheet, reopen and export. Return the seconds taken."""
    start, path = time.perf_counter(), book.with_suffix(".depot")
    path.unlink(missing_ok=True)
    with Project.create(path) as project:
        project.apply(import_book(project.snapshot, read_book(book), ImportOptions(), Progress()))
        log = fault_log(project.snapshot)
        for name, group in log.groups.items():
            project.apply(adopt(name, log.unit, group.lives, fit(group.lives)))
        project.apply(put_items(large_worksheet(20, modes // 100, 5), "A large worksheet"))
    with Project.open(path) as project:
        export_programme(project.snapshot, book.with_name("programme.xlsx"), Progress())
    return time.perf_counter() - start


def cost(folder, size):
    simulate(book := folder / f"{size}.xlsx", vehicles=50 * size)
    seconds = min(main_job(book, 200 * size) for _ in range(2))
    tracemalloc.start()
    main_job(book, 200 * size)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds, megabytes


def measure():
    with tempfile.TemporaryDirectory() as folder:
        usual, large = cost(Path(folder), 1), cost(Path(folder), 10)
    for what, unit, small, big in zip(("time", "peak memory"), ("s", "MB"), usual, large, strict=True):
        detail = f"{big:.1f} {unit}, {small:.1f} {unit}"
        yield Row(
            f"Import to export, 500 trams and 2,000 modes against a tenth: {what}",
            big / small,
            at_most=11,
            detail=detail,
        )
