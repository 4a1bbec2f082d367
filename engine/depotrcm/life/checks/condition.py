"""The caution for parts that may have been changed because a check found them worn."""

from depotrcm.base.figures import counted
from depotrcm.life.checks.caution import Caution


def condition_caution(changed: int) -> Caution:
    return Caution(
        kind="condition",
        headline="Parts may have been changed because they were worn",
        text=f"{counted(changed, 'planned replacement follows', 'planned replacements follow')} no set age, calendar "
        "or overhaul, or are described as worn. Were those parts found worn? "
        "Then they are no survivors: count them as failures. If they were "
        "sound, answer with why they were changed. Until then the safe life counts them as failures.",
    )
