"""Planning every month on one hub set, and replanning a month from an earlier plan."""

from pages.components import frame, guidance, study_months, study_replan, widgets

t = frame.set_up("months")
scenario = guidance.need_scenario(t)

sections = {
    "all": (t("All months"), study_months.all_months),
    "replan": (t("Replan from an earlier plan"), study_replan.replanning),
}
opened = widgets.sections("months_section", {name: title for name, (title, _) in sections.items()})
with widgets.errors_shown(t):
    sections[opened][1](t, scenario)
