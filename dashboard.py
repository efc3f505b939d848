"""The home page: what hubnet is, the current scenario, samples and saved scenarios."""

import streamlit as st

from pages.components.home import saved, start
from pages.components.shell import frame, samples, state

t = frame.set_up("home")
st.markdown(
    t(
        "Bring your terminals and monthly demand. hubnet chooses the hubs, decides which way each load "
        "travels and in which trucks and carretas, and says how far from the best possible the plan can be."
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
