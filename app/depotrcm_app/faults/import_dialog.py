"""The import dialog with the pages of a fault book."""

from dataclasses import replace

from depotrcm.base.progress import Progress
from depotrcm.project.importing import PlannedImport
from depotrcm.records.faults import ImportOptions, censor_question, unmatched_words
from depotrcm.tables import Book, Preview, Question, TableOptions
from depotrcm_app.faults.option_forms import AgesPage, RulesPage
from depotrcm_app.faults.overview import ComponentsView
from depotrcm_app.importing.dialog import ImportDialog
from depotrcm_app.importing.pages import Page


class FaultImportDialog(ImportDialog):
    def own_pages(self, text_file: bool) -> dict[str, Page]:
        self.rules, self.ages = RulesPage(), AgesPage(text_file)
        return {"Rules": self.rules, "Ages": self.ages}

    def result_view(self) -> ComponentsView:
        return ComponentsView()

    def question(self, found: Preview) -> Question | None:
        return censor_question(found.layout)

    def look(self, book: Book, options: TableOptions, progress: Progress) -> Preview:
        found = super().look(book, options, progress)
        assert isinstance(options, ImportOptions)
        return replace(found, suggestions=unmatched_words(found.rows, options.rules))

    def show_planned(self, planned: PlannedImport) -> None:
        super().show_planned(planned)
        self.ages.offer_components([str(row[0]) for row in planned.result.rows])


DIALOGS = {"faults": FaultImportDialog}
