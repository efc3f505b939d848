"""One look for every chart."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.outputs.maps.layers import BLUE, PALETTE

COLOURS = list(PALETTE)
INK = "#44505E"

_NUMBERS = {
    "en": {"decimal": ".", "thousands": ",", "grouping": [3], "currency": ["R$", ""]},
    "pt": {"decimal": ",", "thousands": ".", "grouping": [3], "currency": ["R$ ", ""]},
}


def show_chart(t: Translator, chart: Any, height: int = 280) -> None:
    """Draw an Altair chart. The number format `$,.0f` gives money."""
    numbers = _NUMBERS[t.language] | ({} if t.in_reais else {"currency": ["", ""]})
    themed = (
        chart.properties(height=height)
        .configure(locale=alt.Locale(number=numbers))
        .configure_range(category=COLOURS)
        .configure_mark(color=BLUE)
        .configure_axis(labelColor=INK, titleColor=INK, labelLimit=220)
        .configure_legend(orient="top", title=None, labelLimit=320)
    )
    st.altair_chart(themed, width="stretch")


def show_bars(t: Translator, values: Mapping[str, float], number_format: str, row_height: int = 32) -> None:
    """Horizontal bars in the given order, each with its value written beside it."""
    table = pd.DataFrame({"name": list(values), "value": list(values.values())})
    # Room for the longest bar's label.
    span = [min(0.0, table["value"].min()), max(0.0, table["value"].max()) * 1.5 or 1.0]
    bars = alt.Chart(table).encode(alt.Y("name:N", sort=None, title=None), tooltip=alt.value(None))
    labels = (
        bars.transform_calculate(end="max(datum.value, 0)")
        .mark_text(align="left", dx=5, fontSize=13, color=INK)
        .encode(alt.X("end:Q"), alt.Text("value:Q", format=number_format))
    )
    lengths = bars.mark_bar().encode(alt.X("value:Q", axis=None, scale=alt.Scale(domain=span, nice=False)))
    show_chart(t, lengths + labels, height=row_height * len(values) + 10)
