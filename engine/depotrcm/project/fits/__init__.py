"""The lives that are fitted, and the fits that are adopted."""

from depotrcm.project.fits.adopted import FITS, AdoptedFit, Answer, adopted_fit, adopted_fits
from depotrcm.project.fits.adopting import (
    WEAR_FINGERPRINT,
    TypedModel,
    adopt,
    adopt_sample,
    adopt_typed,
    answer_caution,
    fit_is_out_of_date,
    fit_is_unchecked,
    refit,
    selection_today,
    unchecked_fits,
    withdraw,
)
from depotrcm.project.fits.in_bulk import adopt_all, adopt_groups
from depotrcm.project.fits.overview import Standing, standings
from depotrcm.project.fits.samples import (
    LEFT_OUT,
    Sample,
    Selection,
    fingerprint_of,
    leave_out,
    matches,
    put_back,
    sample_of,
)

__all__ = [
    "FITS",
    "LEFT_OUT",
    "WEAR_FINGERPRINT",
    "AdoptedFit",
    "Answer",
    "Sample",
    "Selection",
    "Standing",
    "TypedModel",
    "adopt", "adopt_all", "adopt_groups",
    "adopt_sample",
    "adopt_typed",
    "adopted_fit",
    "adopted_fits",
    "answer_caution",
    "fingerprint_of",
    "fit_is_out_of_date", "fit_is_unchecked",
    "leave_out",
    "matches",
    "put_back",
    "refit",
    "sample_of",
    "selection_today",
    "standings",
    "unchecked_fits",
    "withdraw",
]  # fmt: skip
