"""Planning every month on one hub set, and replanning a month from an earlier plan."""

from pages.components.months import all_months, replan
from pages.components.shell import frame, guidance, week_job, widgets

t = frame.set_up("months")
scenario = guidance.need_scenario(t)

week_job.say_how_it_did(t, scenario)

sections = {
    "replan": (t("Replan from an earlier plan"), replan.replanning),
    "all": (t("All months"), all_months.all_months),
}
widgets.sections(t, "months_section", sections, scenario, first="replan" if scenario.earlier else "all")
