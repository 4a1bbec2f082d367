"""From what a check has found and what it has missed, the failure rate at other intervals."""

from depotrcm.studies.defects.assessment import assess
from depotrcm.studies.defects.assumptions import WHY_A_TRIAL as WHY_A_TRIAL, assumptions_of as assumptions_of
from depotrcm.studies.defects.inputs import MILLION, MOST_GROWTH, DefectsStudy
from depotrcm.studies.defects.result import CHEAPEST, LONGEST, DefectsResult
from depotrcm.studies.study import StudyKind

KIND = StudyKind("defects", DefectsStudy, DefectsResult, assess)

__all__ = ["CHEAPEST", "KIND", "LONGEST", "MILLION", "MOST_GROWTH", "DefectsResult", "DefectsStudy", "assess"]
