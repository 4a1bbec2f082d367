"""Typing in a model from a supplier or a paper."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import InvalidInput, parse
from depotrcm.base.units import with_unit
from depotrcm.life import DISTRIBUTIONS
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import AdoptedFit, TypedModel, adopt_typed, adopted_fits
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField, TextField, number_field, unit_field
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Workspace


class TypedDialog(QDialog):
    """Adopts the model, and closes, only once it is valid."""

    def __init__(self, workspace: Workspace, name: str, earlier: AdoptedFit | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Type in a model"))
        self.setMinimumWidth(440)
        self._workspace, listed = workspace, components(workspace.snapshot)
        self.name, self.unit = QComboBox(editable=True), unit_field()
        self.name.addItems(list(listed))
        self.name.setEditText(name)
        self.distribution = ChoiceField({key: tr(kind.title) for key, kind in DISTRIBUTIONS.items()})
        self.parameters = {key: number_field() for key in ("shape", "scale", "location", "mu", "sigma")}
        self._captions = {key: label(wrap=False) for key in self.parameters}
        self.source, self.notice = TextField(tr("The supplier's sheet or the paper")), Notice()
        self.unit.set_value(earlier.unit if earlier else next((c.unit for c in listed.values()), None))
        if earlier:
            self.distribution.set_value(earlier.fit.model.distribution)
            self.source.set_value(earlier.source)
            for key, value in earlier.fit.model.parameters.items():
                self.parameters[key].set_value(value)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.adopt_button = buttons.addButton(tr("Adopt"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._layout = QFormLayout(self)
        for title, chooser in (("Component", self.name), ("Unit", self.unit), ("Model", self.distribution)):
            self._layout.addRow(tr(title), chooser)
        for key, field in self.parameters.items():
            self._layout.addRow(self._captions[key], field)
        self._layout.addRow(tr("Source"), self.source)
        self._layout.addRow(self.notice)
        self._layout.addRow(buttons)
        for signal in (self.unit.edited, self.distribution.edited, self.name.editTextChanged):
            signal.connect(self._show_what_applies)
        self._show_what_applies()

    @property
    def typed_name(self) -> str:
        """The name, spelt as the project already spells it if it differs only in case or spacing."""
        snapshot, text = self._workspace.snapshot, " ".join(self.name.currentText().split())
        known = [*components(snapshot), *adopted_fits(snapshot)]
        return next((name for name in known if name.casefold() == text.casefold()), text)

    def _show_what_applies(self) -> None:
        kind = DISTRIBUTIONS[self.distribution.value()]
        for key, field in self.parameters.items():
            title = with_unit(tr(key.capitalize()), self.unit.value() if key in kind.ages else None)
            self._captions[key].setText(title if kind.ages else tr("{} of ln(age)").format(title))
            field.setAccessibleName(title)
            self._layout.setRowVisible(field, key in kind.model_fields)
        replaced = self.typed_name in adopted_fits(self._workspace.snapshot)
        self.notice.say(
            tr("This replaces the model adopted for {}.").format(self.typed_name) * replaced, "note"
        )

    def accept(self) -> None:
        kind = self.distribution.value()
        life = {
            key: f.value() for key, f in self.parameters.items() if key in DISTRIBUTIONS[kind].model_fields
        }
        values = {"name": self.typed_name, "unit": self.unit.value(), "source": self.source.value()}
        try:
            edit = adopt_typed(parse(TypedModel, {**values, "life": {"distribution": kind, **life}}))
        except InvalidInput as error:
            lines = [
                f"{tr(str(problem.path[-1]).capitalize())} {problem.cause}." for problem in error.problems
            ]
            self.notice.say("\n".join(lines), "error")
        except InputError as error:
            self.notice.say(str(error), "error")
        else:
            if self._workspace.apply(edit):
                super().accept()
