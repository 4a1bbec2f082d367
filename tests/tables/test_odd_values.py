"""Dates and numbers that were read as something else."""

from datetime import date

import numpy as np
import pytest

from depotrcm.records import ImportOptions, read_fault_log
from depotrcm.records.schedules.columns import score_in
from depotrcm.records.schedules.intervals import amount_of
from depotrcm.records.schedules.tasks import hours_in
from depotrcm.tables import Question, dates_in, numbers_in, pasted_book
from support.fault_books import save


@pytest.mark.parametrize(
    "text",
    ["0001-01-01", "0001-01-01T00:00:00", "01/01/0001", "1.1.0001", "1 Jan 0001", "0023-05-06", "9999-12-31"],
)
def test_a_year_of_four_digits_gets_no_century(text):
    assert np.isnat(dates_in([text], "", "dmy")[0])


@pytest.mark.parametrize("cell", [1673308800000.0, "1673308800000", 1673308800.0, "1673308800", "10/01/23"])
def test_unix_times_and_short_years_are_dates(cell):
    assert dates_in([cell], "", "dmy")[0] == np.datetime64("2023-01-10")


@pytest.mark.parametrize(
    ("text", "number"),
    [("１．５", 1.5), ("１２", 12), ("10/32", 0.3125), ('1 3/8"', 1.375), ("1½", 1.5), ("¾", 0.75)],
)
def test_wide_digits_and_fractions(text, number):
    assert numbers_in([text], "", None)[0] == number


def test_a_pair_of_numbers_is_no_fraction():
    assert np.isnan(numbers_in(["3/2024", "10/12"], "", None)).all()


@pytest.mark.parametrize(
    "text", ["life,status\n１．５,F\n２．５,F\n", "life\n１．５\n２．５\n", "１．５\n２．５\n"]
)
def test_wide_lives_are_read_whole(write, text):
    assert read_fault_log(write("a.csv", text)).groups["All parts"].lives.lower.tolist() == [1.5, 2.5]


def test_semicolons_inside_sentences_do_not_part_the_cells():
    book = pasted_book("id,car,date,note\n1,7,2024-01-13,bent; changed\n2,8,2024-01-14,worn; changed\n")
    assert book.separator == ","


def test_dates_that_excel_half_converted_are_a_question(tmp_path):
    # Typed day first, and opened by an Excel that puts the month first: 12/10/2025 became 10 December.
    cells = [date(2025, 12, 10), "25/10/2025", "17/09/2025", date(2025, 3, 9)]
    path = save(tmp_path / "a.xlsx", Faults=[["Date", "Vehicle"], *([cell, 7] for cell in cells)])
    with pytest.raises(Question, match="order of day and month") as asked:
        read_fault_log(path)
    kept, swapped = (
        read_fault_log(path, ImportOptions().answered(answer)).events["date"].dt.date.tolist()
        for answer in asked.value.answers.values()
    )
    assert kept == [date(2025, 12, 10), date(2025, 10, 25), date(2025, 9, 17), date(2025, 3, 9)]
    assert swapped == [date(2025, 10, 12), date(2025, 10, 25), date(2025, 9, 17), date(2025, 9, 3)]


def test_wide_digits_in_a_task_list():
    assert (
        hours_in("１．５", "Hours"),
        hours_in("１．５ｈ", "Time"),
        score_in("１．５"),
        amount_of("１．５"),
    ) == (1.5,) * 4
