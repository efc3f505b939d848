"""Amounts typed by the planner. A browser's number box may read 750,5 as 7505, and 1.500 as 1.5."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import streamlit as st

from hubnet_core.errors import require
from hubnet_core.inputs.cells import number_text
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.language import Message, Translator
from hubnet_core.network import is_amount
from pages.components.shell import state, widgets


def read(t: Translator, text: str) -> float | None:
    """Either decimal mark is understood. Where both would do, as in 1.500, the page's language decides."""
    if not text.strip():
        return None
    readings = Readings.of(pa.array([text.strip()]), {})
    own, other = readings.point[0], readings.comma[0]
    if t.language == "pt":
        own, other = other, own
    value = float(other if np.isnan(own) else own)
    require(is_amount(value), Message("Type a number that is zero or more, not {text}.", text=text))
    return value


def written(t: Translator, value: float | None) -> str:
    """In a form that reads only one way, so that a change of language cannot change the amount."""
    return "" if value is None else number_text(round(value, 12), "," if t.language == "pt" else ".")


def field(
    label: str, value: float | None, on_change: Callable[[Any], object], *, key: str, **options: Any
) -> float | None:
    """A box for an amount. With a placeholder it may be left empty, for None."""
    t = Translator(state.workspace().language)

    def changed(text: str) -> None:
        new = read(t, text)
        if new is not None or "placeholder" in options:
            on_change(new)

    widgets.fed(st.text_input, label, written(t, value), changed, key=key, autocomplete="off", **options)
    return value


def remembered(label: str, default: float | None, *, key: str, **options: Any) -> float | None:
    """An amount that is no part of the scenario, but outlives the page."""
    return field(
        label, widgets.choice(key, default), lambda new: widgets.choose(key, new), key=key, **options
    )
