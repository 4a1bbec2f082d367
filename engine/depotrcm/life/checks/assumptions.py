"""What a safe life assumes, and which of that the checks could test on these lives."""

from collections.abc import Sequence

from depotrcm.base.assumptions import Assumption
from depotrcm.base.figures import quantity
from depotrcm.base.units import Unit
from depotrcm.life.bounds.safe import reach_of
from depotrcm.life.checks.causes import LEAST_FAILURES
from depotrcm.life.checks.caution import Caution, Kind
from depotrcm.life.results import Fit
from depotrcm.records.lives import Lives

_TOO_FEW = f"It takes {LEAST_FAILURES} failures."
_OF_THE_POPULATION: tuple[Kind, ...] = ("group", "vehicle", "date", "repeats", "season", "modes", "mixture")
_OF_THE_RECORDS: tuple[Kind, ...] = ("late", "renewals", "unsettled", "reading")


def assumptions_of(
    fit: Fit, lives: Lives, unit: Unit | None, cautions: Sequence[Caution], from_events: bool
) -> list[Assumption]:
    """Return what the safe life of a checked fit assumes. Lives `from_events` come from dated rows of a log."""
    if fit.bounds == "none":
        return []

    def judged(claim: str, kinds: Sequence[Kind], obstacle: str, note: str = "") -> Assumption:
        if found := [f"{caution.headline}." for caution in cautions if caution.kind in kinds]:
            return Assumption(claim, "in doubt", " ".join(found))
        return Assumption(claim, "not tested", obstacle) if obstacle else Assumption(claim, "tested", note)

    too_few = _TOO_FEW if lives.failures < LEAST_FAILURES else ""
    undated = "" if from_events else "The table has no dated events."
    other_cause = "Another caution must be settled first." if any(each.withholds for each in cautions) else ""
    found = [
        judged(
            "A part that was changed before it failed was sound.",
            ["condition"],
            undated,
            "Changes that follow no set age, calendar or overhaul are under a quarter of the ended lives. "
            "A few worn parts among many set renewals would not show, so book each worn part as a failure.",
        ),
        judged(
            "The book has every fault from the day on which the lives begin.",
            _OF_THE_RECORDS,
            undated or too_few,
            "Where a book is silent for longer than its later rows allow, the lives begin at its first row. "
            "A short book of a small fleet cannot show that, so say when records begin.",
        ),
        judged(
            "The parts are of one kind, and are used alike.",
            _OF_THE_POPULATION,
            too_few,
            "" if from_events else "Without dated events, a change over time would not show.",
        ),
        judged(f"The lives follow the {fit.model.title} model.", ["misfit"], too_few or other_cause),
        Assumption("Every failure was written down, and parts to come are like these.", "not tested"),
    ]
    if fit.method == "weibayes":
        found.append(Assumption("The given shape is right.", "not tested"))
    if reach := reach_of(lives):
        claim = f"The model holds past {quantity(reach, unit)}, where a longer life is quoted."
        found.append(judged(claim, ["extrapolated"], "Too few parts have run further."))
    return found
