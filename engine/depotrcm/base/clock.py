"""The one clock that the due list, the plan and the record go by."""

from datetime import date


def today() -> date:
    return date.today()
