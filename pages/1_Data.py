"""Bringing data in, and seeing how it was understood."""

from pages.components import (
    data_fleet,
    data_questions,
    data_summary,
    data_upload,
    frame,
    home,
    state,
    widgets,
)

t = frame.set_up("data")
data_upload.ways_in(t)
upload = data_upload.current(t)
if upload is not None:
    data_questions.review(t, upload)

if (scenario := state.scenario()) is not None:
    data_summary.headline(t, scenario)
    sections = {
        "overview": (t("Overview"), data_summary.overview),
        "months": (t("Demand"), data_summary.demand),
        "terminals": (t("Terminals"), data_summary.terminals),
        "fleet": (t("Fleet"), data_fleet.editor),
    }
    opened = widgets.sections("data_section", {name: title for name, (title, _) in sections.items()})
    with widgets.errors_shown(t):
        sections[opened][1](t, scenario)
elif upload is None:
    data_upload.what_is_needed(t)
    home.samples(t)
