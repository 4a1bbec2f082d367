"""What the depot's data say of each interval, and the way to change one: proposal, trial and approval."""

from depotrcm.project.assurance.review.advice import Advice, advise
from depotrcm.project.assurance.review.changing import (
    Signature,
    TrialPlan,
    approve,
    check,
    done_less_often,
    end_trial,
    propose_change,
    shorten_interval,
    start_trial,
    withdraw,
)
from depotrcm.project.assurance.review.growth import Growth, approved_since_revision, growths
from depotrcm.project.assurance.review.ranking import Review, Stubborn, review_intervals
from depotrcm.project.assurance.review.stored import (
    POINTS,
    PROPOSALS,
    ChangeProposal,
    Request,
    Shortening,
    Signed,
    earlier_changes,
    proposals,
    standing,
)

__all__ = [
    "POINTS", "PROPOSALS", "Advice", "ChangeProposal", "Growth", "Request", "Review", "Shortening",
    "Signature", "Signed", "Stubborn", "TrialPlan", "advise", "approve", "approved_since_revision", "check",
    "done_less_often", "earlier_changes", "end_trial", "growths", "proposals", "propose_change",
    "review_intervals", "shorten_interval", "standing", "start_trial", "withdraw",
]  # fmt: skip
