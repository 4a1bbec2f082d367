"""The chain from the fault book to the plan: what is out of date, and recomputing it in one action."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.evidence import Evidence, weigh
from depotrcm.project.models.fits import adopted_fits, fit_is_out_of_date, refit, refit_wear, unchecked_fits
from depotrcm.project.programme import tasks
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies import STUDIES, rerun, result_of, source_change
from depotrcm.rcm.programme import ProgrammeTask


@dataclass(frozen=True)
class Recomputed:
    """`warnings` say what could not be recomputed, each verdict that changed, and what is contradicted."""

    edit: Edit
    warnings: tuple[str, ...]


def out_of_date(snapshot: Snapshot) -> list[str]:
    """Return the names of the fits and studies whose source has changed, and any fits still to be checked."""
    fits = [f"the fit of {name}" for name in adopted_fits(snapshot) if fit_is_out_of_date(snapshot, name)]
    if unchecked := [name for name in unchecked_fits(snapshot) if not fit_is_out_of_date(snapshot, name)]:
        fits.append(f"{counted(len(unchecked), 'fit')} still to be checked")
    return fits + [stored.name for key, stored in snapshot[STUDIES].items() if source_change(snapshot, key)]


def recompute(snapshot: Snapshot, progress: Progress) -> Recomputed:
    """Repeat the fits, then the studies, then weigh each task's evidence. No assigned interval is touched."""
    edit, warnings = Edit("Recompute"), []
    for step, share in ((refit, (0.0, 0.3)), (refit_wear, (0.3, 0.4)), (rerun, (0.4, 1.0))):
        changes, problems = step(snapshot.after(edit.changes), progress.part(*share))
        edit.include(changes)
        warnings += problems
    after = snapshot.after(edit.changes)
    entries = tasks(after)
    now = weigh(after, entries)
    then = weigh(snapshot, entries, as_it_stood=True) if edit.changes else now
    verdicts = [*_changed_sources(snapshot, after), *_changed_evidence(entries, then, now)]
    opening = [f"{counted(len(verdicts), 'verdict')} changed."] * bool(verdicts)
    return Recomputed(edit, (*_contradictions(entries, now), *opening, *verdicts, *warnings))


def _changed_sources(before: Snapshot, after: Snapshot) -> Iterator[str]:
    """Yield a line for each fit that shows another pattern, and each study that gives other advice."""
    earlier = adopted_fits(before)
    for name, adopted in adopted_fits(after).items():
        if name in earlier and (was := earlier[name].finding) != (now := adopted.finding):
            yield f'The fit of {name} was "{was}", and is now "{now}".'
    for key, stored in after[STUDIES].items():
        old, new = result_of(before, key), result_of(after, key)
        if old and new and old.advice() != new.advice():
            yield f'{stored.name} was "{old.advice()}", and is now "{new.advice()}".'


def _changed_evidence(
    entries: Sequence[ProgrammeTask], then: Sequence[Evidence], now: Sequence[Evidence]
) -> Iterator[str]:
    for entry, old, new in zip(entries, then, now, strict=True):
        if old.state != new.state:
            # The reason for a contradiction has already been given.
            reason = f" {new.reason}" * (new.state != "contradicting")
            yield f"{entry}: the evidence was {old.state}, and is now {new.state}.{reason}"


def _contradictions(entries: Sequence[ProgrammeTask], now: Sequence[Evidence]) -> list[str]:
    """Return a summary, and a line for each task whose evidence contradicts it; or nothing."""
    lines = [
        f"{entry}: {evidence.reason}"
        for entry, evidence in zip(entries, now, strict=True)
        if evidence.state == "contradicting"
    ]
    summary = (
        f"The evidence contradicts {counted(len(lines), 'task')}. No assigned interval has been changed."
    )
    return [f"{summary} See Evidence in the Programme tab or the workbook.", *lines] if lines else []
