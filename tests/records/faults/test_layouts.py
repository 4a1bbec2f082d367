"""No layout gives a wrong answer unasked, and the answers to its questions lead to the right one."""

import pytest

from depotrcm.base.progress import Progress
from depotrcm.records import ImportOptions
from depotrcm.records.faults.reading import interpret
from depotrcm.tables import Question, pasted_book
from support import more_fault_layouts  # noqa: F401 (it adds to LAYOUTS)
from support.fault_layouts import LAYOUTS

# Their dates are bare numbers under headers that say nothing, so the columns must be named.
NOT_OFFERED = {"epoch_timestamps", "breakdown_notifications"}


def is_right(log, right):
    groups = log.groups.values()
    if repairs := sum(len(group.recurrences.age) for group in groups if group.recurrences):
        return repairs == (right[0] if isinstance(right, tuple) else right)
    failures = sum(group.lives.failures for group in groups)
    if not isinstance(right, tuple):
        return failures == right
    ages = sum((g.lives.upper * g.lives.count)[~g.lives.suspended].sum() for g in groups)
    return (failures, ages * (365.25 if log.unit == "year" else 1)) == pytest.approx(right, rel=0.01)


def leads_to(book, options, right, questions):
    try:
        return is_right(interpret(book, options, Progress()), right)
    except Question as question:
        answers = question.answers.values() if questions else ()
        return any(leads_to(book, options.answered(answer), right, questions - 1) for answer in answers)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_read_rightly_or_asked_about(name):
    text, right = LAYOUTS[name]()
    if right is None or name in NOT_OFFERED:
        with pytest.raises(Question):
            interpret(pasted_book(text), ImportOptions(), Progress())
    else:
        assert leads_to(pasted_book(text), ImportOptions(), right, 4)


def test_a_vehicle_that_only_one_row_names_is_warned_of():
    text = LAYOUTS["reason_for_change"]()[0]
    clean, slipped = (
        " ".join(interpret(pasted_book(own), ImportOptions(), Progress()).warnings)
        for own in (text, text.replace(",7001,", ",about 7001,", 1))
    )
    assert "only one names about 7001" in slipped and "only one names" not in clean
