from datetime import date

import pytest

from support.fleet_record import on_day


@pytest.fixture(autouse=True)
def just_before_christmas():
    with on_day(date(2026, 12, 20)):
        yield
