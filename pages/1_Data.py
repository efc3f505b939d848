"""Bringing data in, and seeing how it was understood."""

import streamlit as st

from pages.components.data import fitting, fleet, questions, summary, upload, ways_in
from pages.components.shell import frame, samples, state, widgets

t = frame.set_up("data")
ways_in.draw(t)
fitting.offer_set_aside(t)
if (files := upload.current()) is not None:
    if files.intake is None:
        ways_in.read(t, files)
        st.rerun()
    questions.review(t, files, files.intake)

if (scenario := state.scenario()) is not None:
    summary.headline(t, scenario)
    sections = {
        "overview": (t("Overview"), summary.overview),
        "months": (t("Demand"), summary.demand),
        "terminals": (t("Terminals"), summary.terminals),
        "fleet": (t("Fleet and prices"), fleet.editor),
    }
    widgets.sections(t, "data_section", sections, scenario)
elif files is None:
    ways_in.what_is_needed(t)
    samples.listed(t)
