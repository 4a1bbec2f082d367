"""The one way to run slow work off the GUI thread."""

import gc
import sys
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from shiboken6 import isValid

from depotrcm.base.errors import Cancelled, InputError
from depotrcm.base.progress import Progress

_T = TypeVar("_T")
_MOST_OBJECTS_TO_SCAN = 10_000
_FEW_TICKS, _MOST_TICKS_UNSWEPT, _PAUSE_MILLISECONDS = 100, 300, 30_000
# One long job leaves little garbage, and should not end in a sweep.
_MOST_TICKS_A_SPELL = 30
# A sweep of fewer memory blocks takes about as long as one of the program's own modules.
_FEW_BLOCKS, _GROWTH = 2_200_000, 1.5


@dataclass(eq=False)
class Job(Generic[_T]):
    """`work` runs on another thread and must not touch a widget. The callbacks run on the GUI thread.

    `failed` receives the text of an InputError; without it the window shows the text.
    A job that `keeps_result` is a search: stopping it asks for its best result so far.
    `discard` receives a result that nobody wants any more, to let go of what it holds.
    """

    label: str
    work: Callable[[Progress], _T]
    done: Callable[[_T], object]
    failed: Callable[[str], object] | None = None
    cancelled: Callable[[], object] | None = None
    interim: Callable[[Any], object] | None = None
    keeps_result: bool = False
    discard: Callable[[_T], object] | None = None
    status: tuple[float, str] = field(default=(0.0, ""), init=False)
    progress: Progress = field(default_factory=Progress, init=False)


class Background(QObject):
    """Runs jobs. A new job supersedes the last one with the same owner and key, whose result is dropped."""

    ticked = Signal()
    failed = Signal(str)
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: dict[tuple[int, Hashable], Job[Any]] = {}
        self._threads: set[threading.Thread] = set()
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._tick)
        self._ticks = self._ticks_unswept = self._blocks = 0
        self._pause = QTimer(self, interval=_PAUSE_MILLISECONDS, singleShot=True)
        self._pause.timeout.connect(self._sweep_if_away)

    @property
    def jobs(self) -> list[Job[Any]]:
        return list(self._jobs.values())

    def start(self, owner: QObject, key: Hashable, job: Job[_T]) -> None:
        """Run `job`. Its callbacks are skipped if `owner` has been deleted by then."""
        slot = (id(owner), key)
        self.drop(owner, key)
        results: list[_T] = []

        def post(call: Callable[[], object], last: bool) -> None:
            def deliver() -> None:
                if self._jobs.get(slot) is job:
                    if last:
                        del self._jobs[slot]
                    if isValid(owner):
                        call()
                        return
                if last and job.discard and results:
                    job.discard(results.pop())

            self._posted.emit(deliver)

        def report(done: float, text: str) -> None:
            job.status = (done, text)

        job.progress = Progress(report, lambda value: post(lambda: job.interim and job.interim(value), False))
        self._jobs[slot] = job
        # A collection on a worker thread could destroy a widget there, which crashes Qt. `_tick` collects instead.
        gc.disable()
        self._pause.stop()
        thread = threading.Thread(
            target=lambda: post(self._outcome(job, results), True), name=job.label, daemon=True
        )
        self._threads.add(thread)
        thread.start()
        if not self._timer.isActive():
            self._timer.start()

    def drop(self, owner: QObject, key: Hashable) -> None:
        """Cancel a job without calling any of its callbacks."""
        if job := self._jobs.pop((id(owner), key), None):
            job.progress.cancel()

    def drop_within(self, parent: QObject) -> None:
        """Drop every job of `parent` and of its children, which are about to be deleted."""
        owners = {id(owner) for owner in (parent, *parent.findChildren(QObject))}
        for slot in [slot for slot in self._jobs if slot[0] in owners]:
            self._jobs.pop(slot).progress.cancel()

    def stop_all(self) -> None:
        """Do what the Cancel button does."""
        for slot, job in list(self._jobs.items()):
            if job.keeps_result and not job.progress.finishing_early:
                job.progress.finish_early()
                continue
            job.progress.cancel()
            del self._jobs[slot]
            if job.cancelled:
                job.cancelled()
        self.ticked.emit()

    def shut_down(self) -> None:
        for job in self._jobs.values():
            job.progress.cancel()
        self._jobs.clear()
        for thread in self._threads:
            thread.join(5)
        self._tick()
        self._pause.stop()
        gc.unfreeze()

    def _outcome(self, job: Job[_T], results: list[_T]) -> Callable[[], object]:
        """Do the work, and return what the GUI thread should then do."""
        try:
            results.append(job.work(job.progress))
        except Cancelled:
            return lambda: None
        except InputError as error:
            message = str(error)
            return lambda: (job.failed or self.failed.emit)(message)
        except Exception as error:
            fault = error

            def reraise() -> None:
                raise fault

            return reraise
        return lambda: job.done(results.pop())

    def _call(self, call: Callable[[], object]) -> None:
        call()
        # The next job may start before the next tick.
        if not self._jobs:
            self._spell_ended()

    def _tick(self) -> None:
        self._threads = {thread for thread in self._threads if thread.is_alive()}
        self._ticks += 1
        if gc.get_count()[0] > _MOST_OBJECTS_TO_SCAN:
            # So many at once are a project's data, and scanning them again and again would stall the window.
            gc.freeze()
        else:
            gc.collect(1)
        if not (self._threads or self._jobs):
            self._timer.stop()
            gc.enable()
            self._spell_ended()
        self.ticked.emit()

    def _spell_ended(self) -> None:
        """Work leaves old or frozen garbage. Finding it takes a while, so it waits until the user is elsewhere.

        After much work it waits no longer, unless the project is large and its memory has not grown.
        """
        self._ticks_unswept, self._ticks = self._ticks_unswept + min(self._ticks, _MOST_TICKS_A_SPELL), 0
        if self._ticks_unswept >= _FEW_TICKS:
            self._pause.start()
        if self._ticks_unswept >= _MOST_TICKS_UNSWEPT:
            blocks = sys.getallocatedblocks()
            self._blocks = min(self._blocks or blocks, blocks)
            if not _FEW_BLOCKS < blocks < _GROWTH * self._blocks:
                self._sweep()

    def _sweep_if_away(self) -> None:
        if QGuiApplication.applicationState() == Qt.ApplicationState.ApplicationActive:
            self._pause.start()
        else:
            self._sweep()

    def _sweep(self) -> None:
        self._pause.stop()
        self._ticks_unswept = self._blocks = 0
        gc.unfreeze()
        gc.collect()
        gc.freeze()
