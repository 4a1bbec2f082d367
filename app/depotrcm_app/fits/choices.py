"""The choice of lives, model and method, above the pages."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from depotrcm.base.inputs import InvalidInput, parse
from depotrcm.base.units import plural
from depotrcm.life import BOUNDS, COMPOUND, CORRECTABLE, METHODS, MODELS, FitOptions
from depotrcm.project.history.faults import Component
from depotrcm.project.models.fits import Selection
from depotrcm_app.fits.analysis import Request
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.widgets.fields import CheckField, ChoiceField, Field, number_field, percent_field
from depotrcm_app.widgets.layout import STRETCH, captioned, column, fill, row
from depotrcm_app.widgets.notice import Notice

_USUAL_SHAPE = 2.0


class Choices(QWidget):
    """`requested` carries each valid Request. An invalid entry stays, with its problem under it."""

    requested = Signal(object)
    invalid = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._component: Component | None = None
        self._selection = Selection(component="")
        self.model, self.method, self.mode = ChoiceField({}), ChoiceField({}), ChoiceField({})
        self.narrowed = Notice(tr("Use all the lives"), self._widen)
        self.bounds = ChoiceField({key: tr(BOUNDS[key]) for key in ("likelihood", "fisher")})
        self.shape, self.confidence, self.inspection = number_field(), percent_field(), number_field()
        self.correction = CheckField(tr("Bias correction"))
        self.gaps = CheckField(tr("Fit the gaps between repairs as lives"))
        self.notice, self._unit = Notice(), label(wrap=False)
        self.more = QPushButton(tr("Options"), autoDefault=False)
        self.more.setCheckable(True)
        self._titles = {
            "given_shape": tr("Shape"), "confidence": tr("Confidence"),
            "inspection_interval": tr("The inspection interval"),
        }  # fmt: skip
        self._boxes: dict[Field, QWidget] = {}
        for field, title, width, tip in self._described():
            self._boxes[field] = row(*captioned(title, field)) if title else field
            field.setToolTip(tooltip(tip))
            field.edited.connect(self._edited)
            if width:
                field.setFixedWidth(width * self.fontMetrics().averageCharWidth() + 30)
        boxes = self._boxes
        self._extra = row(
            boxes[self.confidence],
            boxes[self.bounds],
            self.correction,
            boxes[self.inspection],
            self._unit,
            STRETCH,
        )
        first = (boxes[field] for field in (self.gaps, self.model, self.method, self.shape, self.mode))
        fill(self, column(row(*first, STRETCH, self.more), self._extra, self.narrowed, self.notice))
        self._extra.hide()
        self.hide()
        self.more.toggled.connect(self._extra.setVisible)

    def _described(self) -> list[tuple[Field, str, int, str]]:
        """Return each field with its caption, its width in letters and its tooltip."""
        return [
            (self.gaps, "", 0, tr("Right only if each repair makes the unit as good as new.")),
            (self.model, tr("Model"), 26, tr("The Models page ranks them.")),
            (self.method, tr("Method"), 25, tr("Maximum likelihood makes the best use of suspensions.")),
            (self.shape, tr("Shape"), 3, tr("The Weibull shape, known from like parts.")),
            (self.mode, tr("Mode"), 13, tr("Fit one failure mode. The other modes count as suspensions.")),
            (self.confidence, tr("Confidence, %"), 3, tr("Of the two-sided bounds.")),
            (self.bounds, tr("Bounds"), 17, tr("Fisher bounds are too narrow with few failures.")),
            (self.correction, "", 0, tr("With few failures, maximum likelihood overstates the shape.")),
            (
                self.inspection, tr("Found at inspections every"), 7,
                tr("If failures are found only at inspections, give their interval. Each failure is then fitted "
                   "as lying somewhere in the interval before it was recorded."),
            ),
        ]  # fmt: skip

    def show_request(self, request: Request, component: Component | None, typed: bool) -> None:
        """Show `request`. With `typed`, the component's typed-in model is among the methods."""
        self._component, selection, options = component, request.selection, request.options or FitOptions()
        self.setVisible(component is not None)
        self.notice.clear()
        if component is None:
            return
        self._selection, combinable = selection, component.modes or options.distribution == "modes"
        self.narrowed.say(" ".join(selection.narrowing(component.unit)), "note")
        self.model.set_choices(
            {name: tr(kind.title) for name, kind in MODELS.items() if name != "modes" or combinable}
        )
        methods = ["mle", "rrx", "rry", "weibayes", *["typed"] * typed]
        self.method.set_choices({key: tr(title) for key, title in METHODS.items() if key in methods})
        used = "weibayes" if options.given_shape else options.method
        self.method.set_value("typed" if typed and request.options is None else used)
        self.mode.set_choices({None: tr("All modes"), **{mode: mode for mode in component.modes}})
        self._unit.setText(tr(plural(component.unit)))
        for field, value in (
            (self.model, options.distribution), (self.bounds, options.bounds), (self.mode, selection.mode),
            (self.confidence, options.confidence), (self.shape, options.given_shape or _USUAL_SHAPE),
            (self.correction, options.bias_correction), (self.inspection, selection.inspection_interval),
            (self.gaps, selection.gaps),
        ):  # fmt: skip
            field.set_value(value)
        unusual = (options.bounds, options.confidence, options.bias_correction) != ("likelihood", 0.9, False)
        if unusual or selection.inspection_interval:
            self.more.setChecked(True)
        self._show_what_applies(component)

    def use_model(self, distribution: str) -> None:
        self.model.set_value(distribution)
        if self.method.value() in ("weibayes", "typed"):
            self.method.set_value("mle")
        self._edited()

    def use_selection(self, selection: Selection) -> None:
        """Fit other lives of the same component, by the plain Weibull if the present model cannot take them."""
        self._selection = selection
        self.narrowed.say(
            " ".join(selection.narrowing(self._component.unit if self._component else None)), "note"
        )
        if selection.one_shape:
            self.method.set_value("mle")
            self.model.set_value("weibull")
        self._edited()

    def _widen(self) -> None:
        self.use_selection(Selection(component=self._selection.component))

    def use_weibayes(self) -> None:
        self.method.set_value("weibayes")
        self._edited()
        self.shape.setFocus()

    def _show_what_applies(self, component: Component) -> None:
        compound = self.model.value() in COMPOUND
        if compound and self.method.value() in ("rrx", "rry"):
            self.method.set_value("mle")
        method, regression = self.method.value(), self._selection.one_shape
        fitting = method != "typed" and (not component.repairs or self.gaps.value())
        if method == "weibayes":
            self.model.set_value("weibull")
        self.model.setEnabled(method != "weibayes")
        self.bounds.setEnabled(not compound)
        self.correction.setEnabled(method == "mle" and not regression and self.model.value() in CORRECTABLE)
        if not self.correction.isEnabled():
            self.correction.set_value(False)
        for field, shown in (
            (self.gaps, component.repairs and method != "typed"),
            (self.method, (fitting and not regression) or method == "typed"),
            (self.shape, fitting and method == "weibayes"), (self.confidence, method != "typed"),
            (self.mode, fitting and (component.modes or self.mode.value())),
            *((field, fitting and not regression) for field in (self.model, self.bounds, self.correction)),
            (self.inspection, fitting),
        ):  # fmt: skip
            self._boxes[field].setVisible(bool(shown))
        self._unit.setVisible(fitting)

    def _edited(self) -> None:
        if self._component is None:
            return
        self._show_what_applies(self._component)
        try:
            request = self._request(self._component.name)
        except InvalidInput as error:
            problem = error.problems[0]
            self.notice.say(
                f"{self._titles.get(str(problem.path[0]), problem.place)} {problem.cause}.", "error"
            )
            self.invalid.emit()
        else:
            self.notice.clear()
            self.requested.emit(request)

    def _request(self, component: str) -> Request:
        method = self.method.value()
        if method == "typed":
            return Request(Selection(component=component), None)
        selection = {
            "component": component, "mode": self.mode.value(), "inspection_interval": self.inspection.value(),
            "gaps": self.gaps.value(),
        }  # fmt: skip
        options = {
            "distribution": self.model.value(), "method": method, "bounds": self.bounds.value(),
            "confidence": self.confidence.value(), "bias_correction": self.correction.value(),
        }  # fmt: skip
        if self._selection.one_shape:
            options = {"confidence": self.confidence.value()}
        elif method == "weibayes":
            options |= {"method": "mle", "given_shape": self.shape.value() or 0}
        return Request(parse(Selection, dict(self._selection) | selection), parse(FitOptions, options))
