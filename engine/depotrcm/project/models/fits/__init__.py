"""The lives that are fitted, and the fits that are adopted."""

from depotrcm.project.models.fits.adopted import FITS, AdoptedFit, Answer, adopted_fit, adopted_fits
from depotrcm.project.models.fits.adopted_wear import (
    adopt_wear,
    model_name,
    model_of_task,
    refit_wear,
    wear_cautions,
    wear_models,
)
from depotrcm.project.models.fits.adopting import (
    TypedModel,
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
from depotrcm.project.models.fits.in_bulk import adopt_all, adopt_groups
from depotrcm.project.models.fits.overview import Standing, standings
from depotrcm.project.models.fits.record_cautions import cautions_today
from depotrcm.project.models.fits.samples import (
    LEFT_OUT,
    Sample,
    fingerprint_of,
    leave_out,
    matches,
    put_back,
    sample_of,
)
from depotrcm.project.models.fits.selection import Selection

__all__ = [
    "FITS", "LEFT_OUT", "AdoptedFit", "Answer", "Sample", "Selection", "Standing", "TypedModel", "adopt_all",
    "adopt_groups", "adopt_sample", "adopt_typed", "adopt_wear", "adopted_fit", "adopted_fits",
    "answer_caution", "cautions_today", "fingerprint_of", "fit_is_out_of_date", "fit_is_unchecked",
    "leave_out", "matches", "model_name", "model_of_task", "put_back", "refit", "refit_wear", "sample_of",
    "selection_today", "standings", "unchecked_fits", "wear_cautions", "wear_models", "withdraw",
]  # fmt: skip
