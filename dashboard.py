"""The home page: what hubnet is, the current scenario, samples and saved scenarios."""

import streamlit as st

from pages.components.home import saved, start
from pages.components.shell import frame, samples, state

t = frame.set_up("home")
st.markdown(
    t(
        "Bring your terminals, a month of shipments and the lines that you run today. hubnet prices those "
        "lines, plans a cheaper timetable, and prints a page for each terminal."
    )
)

if (scenario := state.scenario()) is not None:
    start.current_scenario(t, scenario)
start.ways_to_start(t, prominent=scenario is None)

left, right = st.columns(2, gap="medium")
with left:
    saved.recent_work(t)
    samples.listed(t)
with right:
    saved.saved_scenarios(t)
