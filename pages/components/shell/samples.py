"""The samples, as a list to open one from."""

from functools import partial

import streamlit as st

from hubnet_core.inputs.samples import SAMPLES
from hubnet_core.language import Translator
from pages.components.shell import state, widgets
from pages.components.shell.text import plain


def listed(t: Translator) -> None:
    st.subheader(t("Samples"), anchor=False)
    for key, sample in sorted(SAMPLES.items(), key=lambda each: each[0] != state.DEMO):
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
            with st.container(gap="xxsmall"):
                st.markdown(f"**{plain(t(sample.title))}**", help=plain(t(sample.credit)))
                st.caption(plain(t(sample.description)))
            st.button(
                t("Open"), key=f"sample.{key}", on_click=widgets.guarded(partial(state.open_sample, key))
            )
