"""The pages, and links between them that carry the tab's address."""

from typing import Any, NamedTuple, NoReturn

import streamlit as st

from hubnet_core.language import Message, Translator
from pages.components.shell import state, widgets


class Page(NamedTuple):
    file: str
    title: Message
    icon: str


PAGES = {
    "home": Page("dashboard.py", Message("Home"), ":material/home:"),
    "data": Page("pages/1_Data.py", Message("Data"), ":material/table:"),
    "hubs": Page("pages/2_Hubs.py", Message("Hubs"), ":material/hub:"),
    "loads": Page("pages/3_Load_plan.py", Message("Load plan"), ":material/local_shipping:"),
    "what_if": Page("pages/4_What_if.py", Message("What-if"), ":material/compare_arrows:"),
    "months": Page("pages/5_Months.py", Message("Months"), ":material/calendar_month:"),
    "guide": Page("pages/6_Guide.py", Message("Guide"), ":material/menu_book:"),
}
LOAD_VIEWS = {
    "plan": ("lines", "map", "days", "night", "exceptions"),
    "savings": ("changes", "today", "routing", "hubs", "rules", "promises"),
    "money": ("money",),
    "vehicles": ("counts", "usage", "empties", "routes", "manifests"),
    "export": ("export",),
}
"""The tabs of the Load plan page, and the views that each may hold."""


def open_view(name: str) -> None:
    """For the next time that the Load plan page is drawn."""
    tab = next(tab for tab, names in LOAD_VIEWS.items() if name in names)
    widgets.choose("load_section", tab)
    widgets.choose(f"{tab}_view", name)


def link(page: str, label: str | None = None, **options: Any) -> None:
    t = Translator(state.workspace().language)
    options.setdefault("icon", PAGES[page].icon)
    st.page_link(
        PAGES[page].file, label=label or t(PAGES[page].title), query_params=state.url_parameters(), **options
    )


def go(page: str) -> NoReturn:
    st.switch_page(PAGES[page].file, query_params=state.url_parameters())
