"""The panel of a renewal study."""

from depotrcm.base.units import with_unit
from depotrcm.project.models.fits import adopted_fits
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import new_renewal
from depotrcm.studies.renewal import KIND, RenewalResult, RenewalStudy
from depotrcm_app.schedule.panel import StudyPanel
from depotrcm_app.text import tr
from depotrcm_app.widgets.fields import number_field, numbers_field, unit_field
from depotrcm_app.widgets.form import Form


class RenewalPanel(StudyPanel[RenewalStudy, RenewalResult]):
    kind = KIND
    title = "Renewal"
    purpose = "Restore at an interval, or run to failure?"
    order = 1
    form_width = 390

    @classmethod
    def new_study(cls, snapshot: Snapshot) -> RenewalStudy:
        return new_renewal(snapshot, next(iter(adopted_fits(snapshot).values()), None))

    def build_form(self, form: Form[RenewalStudy]) -> None:
        form.add("unit", tr("Unit"), unit_field(), tr("What the part's age is counted in."))
        form.add("life", "", self.life_field(), tr("How long the part lasts if it is left until it fails."))
        form.add_heading(tr("What to compare"))
        form.add(
            "intervals",
            lambda draft: with_unit(tr("Intervals"), draft["unit"]),
            numbers_field(),
            tr("Each is tried at fixed visits (block) and by the part's own age (age)."),
        )
        form.add(
            "horizon",
            lambda draft: with_unit(tr("Counted over"), draft["unit"]),
            number_field(),
            tr("The use over which failures and restorations are counted, such as the vehicle's life."),
        )
        form.add_heading(tr("Cost, in any one currency"))
        tip = tr("Parts and labour for one restoration at a planned visit.")
        form.add("planned_cost", tr("Planned restoration"), number_field(), tip)
        tip = tr(
            "The whole cost: the repair, the recovery of the vehicle and the service lost.\n"
            "A study made from a task starts with the fault book's mean cost. Add what that leaves out."
        )
        form.add("failure_cost", tr("Failure"), number_field(), tip)
        self._add_availability(form)

    def _add_availability(self, form: Form[RenewalStudy]) -> None:
        keys = ("planned_hours", "failure_hours", "use_per_day")
        form.add_fold(tr("Availability"), in_use=lambda draft: any(draft[key] is not None for key in keys))
        tip = tr("How long one planned restoration keeps the vehicle out of service.")
        form.add("planned_hours", tr("Hours out, planned"), number_field(), tip)
        tip = tr("How long one failure keeps the vehicle out of service.")
        form.add("failure_hours", tr("Hours out, failure"), number_field(), tip)
        tip = tr("A vehicle's mean use in a calendar day, which turns use into hours.")
        form.add(
            "use_per_day", lambda draft: with_unit(tr("Use per day"), draft["unit"]), number_field(), tip
        )


PANEL = RenewalPanel
