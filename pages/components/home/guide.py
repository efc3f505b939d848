"""Showing the guide that ships with hubnet, with its pictures."""

import re

import streamlit as st

from hubnet_core.language import Language, Translator
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.system.locations import guide_folder, sample_data_folder
from pages.components.shell import views

FILES: dict[Language, str] = {"en": "guide.md", "pt": "guia.md"}
_PICTURE = re.compile(r"^!\[(.*)\]\((.+)\)$", re.MULTILINE)
_WIDTH = 900


def show(t: Translator) -> None:
    _, text = (guide_folder() / FILES[t.language]).read_text(encoding="utf-8").split("\n", 1)
    first, *rest = _PICTURE.split(text.replace("$", r"\$"))  # or two prices would enclose a formula
    with st.container(width=_WIDTH):
        views.download(t("The files to practise on (ZIP)"), "hubnet_practice.zip", _practice_files)
        st.markdown(first)
        for caption, picture, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            st.container(border=True).image(guide_folder() / picture, caption)
            st.markdown(after)


def _practice_files() -> bytes:
    paths = sorted(sample_data_folder().glob("scheduled*/*.csv"))
    return zip_bytes({f"{path.parent.name}/{path.name}": path.read_bytes() for path in paths})
