"""The life-cycle cost of wheelsets under different turning strategies."""

from depotrcm.studies.study import StudyKind
from depotrcm.studies.wheelset.comparison import compare_strategies
from depotrcm.studies.wheelset.inputs import Limits, WheelsetStudy
from depotrcm.studies.wheelset.measured import MEASURED, filled
from depotrcm.studies.wheelset.result import WheelsetResult
from depotrcm.studies.wheelset.samples import sample_exhibits
from depotrcm.studies.wheelset.settings import (
    COSTS,
    DAMAGE_MODELS,
    DAMAGE_TERMS,
    DIAMETERS,
    ETT_RULE,
    ETT_RULES,
    FLANGE,
    FLEET,
    LAYOUT,
    MILEAGE_CURVE,
    OTHER_DEFECTS,
    TURNING,
    WEAR_MODELS,
    WEAR_TERMS,
    Setting,
)
from depotrcm.studies.wheelset.wording import ONE_FLEET, miles, standing_note

KIND = StudyKind("wheelset", WheelsetStudy, WheelsetResult, compare_strategies)


__all__ = [
    "COSTS", "DAMAGE_MODELS", "DAMAGE_TERMS", "DIAMETERS", "ETT_RULE", "ETT_RULES", "FLANGE", "FLEET", "KIND",
    "LAYOUT", "MEASURED", "MILEAGE_CURVE", "ONE_FLEET", "OTHER_DEFECTS", "TURNING", "WEAR_MODELS", "WEAR_TERMS",
    "Limits", "Setting", "WheelsetResult", "WheelsetStudy", "filled", "miles", "sample_exhibits", "standing_note",
]  # fmt: skip
