"""A page of the import dialog that is a form, and the fields that say how text is read."""

from depotrcm.tables import Preview, TableOptions
from depotrcm_app.importing.pages import Page
from depotrcm_app.text import tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.form import Form
from depotrcm_app.widgets.layout import fill

_ENCODINGS = {
    None: "Detect", "utf-8": "UTF-8", "utf-16": "UTF-16", "cp1250": "Central European (Windows)",
    "cp1252": "Western (Windows)",
    "gb18030": "Chinese, simplified", "cp950": "Chinese, traditional", "cp1251": "Cyrillic (Windows)",
    "iso8859-2": "Central European (ISO)", "cp852": "Central European (DOS)",
}  # fmt: skip


class FormPage(Page):
    def __init__(self, options: type[TableOptions]) -> None:
        super().__init__()
        self.form = Form(options)
        self.form.accepted.connect(self.changed)
        fill(self, self.form, 8)

    def show_preview(self, preview: Preview) -> None:
        self.form.show_model(self.options)


def add_text_formats(form: Form[TableOptions], text_file: bool) -> None:
    detect = tr("Detect")
    form.add_heading(tr("Dates and numbers typed as text"))
    orders = {None: detect, "dmy": tr("Day first"), "mdy": tr("Month first"), "ymd": tr("Year first")}
    form.add("date_order", tr("Dates"), ChoiceField(orders))
    converted = {None: tr("Ask"), "keep": tr("Keep them"), "swap": tr("Swap day and month")}
    form.add("converted_dates", tr("Half-converted dates"), ChoiceField(converted))
    form.add(
        "date_system",
        tr("Serial dates"),
        ChoiceField({None: detect, 1900: tr("From 1900"), 1904: tr("From 1904")}),
    )
    form.add(
        "decimal",
        tr("Decimal mark"),
        ChoiceField({None: detect, "point": tr("Point: 0.5"), "comma": tr("Comma: 0,5")}),
    )
    encodings = {name: tr(title) for name, title in _ENCODINGS.items()}
    form.add("encoding", tr("Encoding"), ChoiceField(encodings), when=lambda _: text_file)
