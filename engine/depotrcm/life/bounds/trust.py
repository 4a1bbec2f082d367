"""What the rest of the chain needs to know of a fit's doubt, worked out once so that it can be stored."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.safe import Uncertainty, exposure_of, reach_of
from depotrcm.life.checks.caution import Caution
from depotrcm.life.fitting.ranks import weibull_paper
from depotrcm.life.results import Fit
from depotrcm.records.lives import Lives

# Stored projects hold a safe life for each of these, so the list must not change.
_SHARES = (
    1e-6, 1e-5, 1e-4, 2e-4, 5e-4, 0.001, 0.002, 0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.07, 0.1, 0.125, 0.15,
    0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99,
)  # fmt: skip
_MOST_DRAWS = 1000


class Trust(Frozen):
    """`exposure`, `failures` and `reach` are those of the parts that the fit is of, not of any that lend a shape.

    `safe_lives` and `plausible` are empty where the fit holds its plausible models itself. `safe_lives_if_worn`
    hold while it is open whether some removed parts were worn.
    """

    cautions: tuple[Caution, ...]
    safe_lives: tuple[float | None, ...]
    plausible: bytes = Field(repr=False)
    exposure: float
    failures: int
    reach: float | None
    safe_lives_if_worn: tuple[float | None, ...] = ()

    @classmethod
    def of(
        cls,
        fit: Fit,
        lives: Lives,
        cautions: Sequence[Caution],
        progress: Progress,
        own: Lives | None = None,
        alike: Lives | None = None,
    ) -> "Trust":
        """Of a regression's lives, `own` are those at its very values and `alike` those of its groups."""
        uncertainty, own = Uncertainty(fit, lives, progress), lives if own is None else own
        plausible = None if fit.plausible else uncertainty.plausible
        return cls(
            cautions=tuple(cautions),
            safe_lives=() if fit.plausible else tuple(map(uncertainty.safe_life_if_sound, _SHARES)),
            safe_lives_if_worn=tuple(map(uncertainty.safe_life, _SHARES)) if lives.in_doubt.any() else (),
            plausible=plausible.packed(_MOST_DRAWS) if plausible else b"",
            exposure=exposure_of(own),
            failures=own.failures,
            reach=reach_of(lives if alike is None else alike),
        )

    def covers(self, share: float) -> bool:
        return bool(self.safe_lives) and _SHARES[0] <= share <= _SHARES[-1]

    def safe_life(self, share: float, maybe_worn: bool = False) -> float | None:
        """Return the safe life at a share that is covered. On Weibull paper it is nearly straight between two."""
        lives = self.safe_lives_if_worn if maybe_worn else self.safe_lives
        after = int(np.searchsorted(_SHARES, share))
        if _SHARES[after] == share:
            return lives[after]
        low, high = lives[after - 1 : after + 1]
        if low is None or high is None:
            return None
        paper = weibull_paper(np.array([share, *_SHARES[after - 1 : after + 1]]))
        return float(np.exp(np.interp(paper[0], paper[1:], np.log([low, high]))))
