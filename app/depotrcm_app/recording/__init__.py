"""Recording work and faults, and printing the shift's paper, from any tab."""

from depotrcm_app.recording.fault_dialog import FaultDialog
from depotrcm_app.recording.record_dialog import RecordDialog, record_visits
from depotrcm_app.recording.shift_dialog import ShiftDialog, shift_paper
from depotrcm_app.recording.strike_dialog import StrikeDialog

__all__ = ["FaultDialog", "RecordDialog", "ShiftDialog", "StrikeDialog", "record_visits", "shift_paper"]
