import gc
import threading
import weakref

import pytest

from depotrcm.base.errors import InputError
from depotrcm_app.background import Job


def until_cancelled(progress):
    while True:
        progress.report(0.5, "Half way")
        threading.Event().wait(0.002)


def test_a_superseded_result_is_dropped(user):
    results, release = [], threading.Event()
    background = user.window.background
    background.start(user.window, "job", Job("Slow", lambda _: release.wait() and "old", results.append))
    background.start(user.window, "job", Job("Quick", lambda _: "new", results.append))
    release.set()
    user.settle()
    assert results == ["new"]


def test_cancel_stops_the_work(user, qtbot):
    seen = []
    job = Job("Endless", until_cancelled, seen.append, cancelled=lambda: seen.append("cancelled"))
    user.window.background.start(user.window, "job", job)
    qtbot.waitUntil(user.window.progress.isVisible)
    user.click(user.window.progress.cancel_button)
    assert seen == ["cancelled"]


def test_bad_input_in_the_background_is_shown(user):
    def refuse(_):
        raise InputError("Faults, row 3: no.")

    user.window.background.start(user.window, "job", Job("Refusing", refuse, print))
    user.settle()
    assert user.window.notice.text == "Faults, row 3: no."


@pytest.mark.parametrize(
    ("blocks", "freed"),
    [(lambda _: 10**6, True), (lambda _: 10**7, False), (lambda jobs: 10**7 * 2**jobs, True)],
    ids=["small", "large", "large and growing"],
)
def test_garbage_of_much_work_is_freed_unless_that_would_only_stall(user, qtbot, monkeypatch, blocks, freed):
    class Data:
        def __init__(self):
            self.rows = [[self] for _ in range(20_000)]

    made, background = [], user.window.background
    monkeypatch.setattr("depotrcm_app.background._MOST_TICKS_UNSWEPT", 3)
    monkeypatch.setattr("sys.getallocatedblocks", lambda: blocks(len(made)))
    for _ in range(6):
        background.start(user.window, "job", Job("Reading", lambda _: made.append(weakref.ref(Data())), id))
        qtbot.waitUntil(gc.isenabled)
    assert (made[0]() is None) is freed
