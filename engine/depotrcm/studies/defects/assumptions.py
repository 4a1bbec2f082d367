"""What the upper bound of a defects study assumes."""

from depotrcm.base.assumptions import Assumption
from depotrcm.base.figures import counted, figure
from depotrcm.studies.defects.inputs import DefectsStudy

WHY_A_TRIAL = (
    "Counts cannot rule out defects that all fail after nearly the same delay, and then a longer interval brings "
    "many failures at once. So an SSI check is lengthened only after a trial."
)


def assumptions_of(study: DefectsStudy) -> list[Assumption]:
    return [
        _steady(study),
        _named_rightly(study),
        Assumption(
            "Crews record what they find.",
            "allowed for",
            "Past the present interval, the bound grows at least with the cube of the interval.",
        ),
        Assumption(
            "The delay from a defect to its failure varies at least as much as that of fatigue cracks.",
            "not tested",
            WHY_A_TRIAL,
        ),
        Assumption(
            "A check finds every defect that is present, and every failure gave warning.",
            "not tested",
            "A check with no recorded result is not counted as clean.",
        ),
    ]


def _steady(study: DefectsStudy) -> Assumption:
    claim = "Defects arise at a steady rate."
    if study.rise > 1:
        note = (
            f"They are growing more frequent, so the figures are {figure(study.rise, 2)} times the record's."
        )
        return Assumption(claim, "allowed for", note)
    if study.source is None:
        return Assumption(claim, "not tested", "Typed counts have no dates.")
    if not study.source.trend_tested:
        return Assumption(claim, "not tested", "There are too few findings and failures.")
    return Assumption(claim, "tested")


def _named_rightly(study: DefectsStudy) -> Assumption:
    claim = "No failure of this mode is booked under another name."
    if study.stray_failures:
        failures = counted(study.stray_failures, "unsorted failure")
        note = f"Before a longer interval is proposed, {failures} of its unit or of no item count against it."
        return Assumption(claim, "allowed for", note)
    if study.source is None:
        return Assumption(claim, "not tested", "The counts are typed.")
    return Assumption(claim, "tested")
