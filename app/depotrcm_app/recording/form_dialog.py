"""A dialog of titled fields, which points out the one that is empty or wrong."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QFormLayout

from depotrcm.base.inputs import Problem
from depotrcm_app.recording.dialog import EditDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import Field
from depotrcm_app.widgets.layout import form_rows


class FormDialog(EditDialog):
    """Titled fields, of which some are `needed`."""

    needed: tuple[str, ...] = ()
    least_width = 620

    def build(self, rows: Mapping[str, tuple[str, Field]], lead: str = "") -> None:
        self.setMinimumWidth(self.least_width)
        self.fields = {key: field for key, (_, field) in rows.items()}
        self._titles = {key: title for key, (title, _) in rows.items()}
        self._form = form_rows(rows.values())
        self.lay_out(*([label(lead, bold=True)] if lead else []), self._form)

    def show_field(self, key: str, shown: bool) -> None:
        if isinstance(layout := self._form.layout(), QFormLayout):
            layout.setRowVisible(self.fields[key], shown)

    def values(self) -> dict[str, Any] | None:
        """Return what is typed, or None after pointing out a needed field that is empty."""
        values = {key: field.value() for key, field in self.fields.items()}
        if missing := [key for key in self.needed if not values[key]]:
            self.refuse(missing[0], tr("Fill in “{}”.").format(self._titles[missing[0]]))
            return None
        return values

    def refuse(self, key: str, text: str) -> None:
        self.notice.say(text, "error")
        self.fields[key].setFocus()

    def mark(self, problems: list[Problem]) -> None:
        if problems[0].path and (field := self.fields.get(str(problems[0].path[0]))):
            field.setFocus()
