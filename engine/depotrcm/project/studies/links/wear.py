"""The studies that are filled from an adopted wear model."""

from depotrcm.project.studies.from_wear import wear_change, with_present_wear
from depotrcm.project.studies.links import Link

LINKS = tuple(Link(kind, wear_change, with_present_wear) for kind in ("inspection", "wheelset"))
