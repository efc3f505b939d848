"""Widgets fed from the workspace, since Streamlit forgets their values when a page is left."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.network import Network
from hubnet_core.scenario import Scenario
from pages.components.shell import state
from pages.components.shell.text import month_label, plain, terminal_label

Widget = Callable[..., Any]
Views = Mapping[str, tuple[str, Callable[..., None]]]
"""Name -> its title, and what draws it."""

TIME_LIMITS = (2.0, 5.0, 10.0, 20.0, 60.0, 120.0, 300.0, 600.0)
LARGEST_SEED = 999_999_999
_SHOWN, _IS_HIDDEN = "widgets.shown", ContextVar("is_hidden", default=False)


@contextmanager
def errors_shown(t: Translator) -> Iterator[None]:
    try:
        yield
    except HubnetError as error:
        st.error(plain(t(error.message)), icon=":material/error:")


def guarded(action: Callable[[], object]) -> Callable[[], None]:
    """A callback whose HubnetError becomes a notice on the page."""

    def callback() -> None:
        try:
            action()
        except HubnetError as error:
            state.notify(error.message, "error")

    return callback


def fed(
    widget: Widget, label: str, value: Any, on_change: Callable[[Any], object], *, key: str, **options: Any
) -> Any:
    """Any widget, showing `value` and handing each new one to `on_change`."""
    # Set on every run: a browser that missed it would show the widget's default, and send that back.
    st.session_state[key] = value
    name = getattr(widget, "__name__", "")
    if name in ("selectbox", "multiselect"):
        t = Translator(state.workspace().language)
        options.setdefault("placeholder", t("Choose…"))
    if name == "multiselect":
        options.setdefault("select_all", False)

    shown, is_hidden = st.session_state.setdefault(_SHOWN, {}), _IS_HIDDEN.get()
    if not is_hidden:
        shown[key] = value

    def changed() -> None:
        # A poll sends back what the browser shows, which lags behind a page that is still being drawn.
        if state.is_polling():
            st.session_state[key] = value
            return
        new = st.session_state[key]
        is_left_over = is_hidden and key in shown and shown[key] == new
        if _is_offered(new, options) and not is_left_over:
            on_change(new)

    return widget(label, key=key, on_change=guarded(changed), **options)


def _is_offered(value: Any, options: Mapping[str, Any]) -> bool:
    """A browser names a choice by its label, so after a change of language it may name an unknown one."""
    if value is None or "options" not in options:
        return True
    return all(item in options["options"] for item in (value if isinstance(value, list) else [value]))


def remembered(widget: Widget, label: str, default: Any, *, key: str, **options: Any) -> Any:
    """A choice about the view that outlives the page. It returns to `default` if it is no longer offered."""
    value = choice(key, default)
    if not _is_offered(value, options) or value is None:
        value = default
    return fed(widget, label, value, partial(choose, key), key=key, **options)


def choice(key: str, default: Any) -> Any:
    """The value of a remembered widget, also where that is not drawn."""
    return state.kept().get(f"choice.{key}", default)


def choose(key: str, value: Any) -> None:
    state.kept()[f"choice.{key}"] = value


def forget(prefix: str) -> None:
    """Return the remembered widgets whose keys start so to their defaults."""
    for key in [key for key in state.kept() if key.startswith(f"choice.{prefix}")]:
        del state.kept()[key]


@contextmanager
def panel(label: str, width: int, *, key: str, gap: Any = "small", **options: Any) -> Iterator[None]:
    """A popover for `fed` widgets.

    While it is closed, the browser takes no new values for them, and keeps sending those that it last showed.
    That would undo a change made elsewhere, so `fed` passes over them.
    """
    popover = st.popover(label, key=key, on_change="rerun", **options)
    before = _IS_HIDDEN.set(not popover.open)
    try:
        with popover, st.container(width=width, gap=gap):
            yield
    finally:
        _IS_HIDDEN.reset(before)


@contextmanager
def rules_popover(t: Translator, in_force: int) -> Iterator[None]:
    """Counts the rules on its button, so that none acts unseen."""
    label = t("Rules") + (f" :blue-badge[{in_force}]" if in_force else "")
    with panel(label, 520, key="rules"):
        yield


def sections(t: Translator, key: str, choices: Views, *arguments: object, first: str | None = None) -> None:
    """A row of tabs, of which only the open one is drawn."""
    with st.container(key=f"sections_{key}"):
        opened = _pick_view(st.segmented_control, key, choices, first, required=True)
    with errors_shown(t):
        choices[opened][1](t, *arguments)


def subsections(t: Translator, key: str, choices: Views, *arguments: object) -> None:
    """The same within a tab."""
    choices[_pick_view(st.radio, key, choices, None, horizontal=True)][1](t, *arguments)


def _pick_view(widget: Widget, key: str, choices: Views, first: str | None, **options: Any) -> str:
    return remembered(
        widget,
        key,
        first or next(iter(choices)),
        key=key,
        options=list(choices),
        format_func=lambda name: choices[name][0],
        label_visibility="collapsed",
        **options,
    )


def labels_on(visible: bool) -> dict[str, Any]:
    """For rows of like fields, of which the first has the labels."""
    return {"label_visibility": "visible" if visible else "collapsed"}


def month_picker(t: Translator, scenario: Scenario) -> None:
    months = list(scenario.network.months)
    if len(months) > 1:
        fed(
            st.selectbox,
            t("Month"),
            scenario.settings.month if scenario.settings.month in months else None,
            lambda month: state.change_settings(month=month),
            key="month",
            options=months,
            format_func=partial(month_label, t),
        )


def terminals_picker(
    t: Translator,
    label: str,
    network: Network,
    ids: Sequence[str],
    on_change: Callable[[tuple[str, ...]], object],
    *,
    key: str,
    **options: Any,
) -> None:
    fed(
        st.multiselect,
        label,
        list(ids),
        lambda chosen: on_change(tuple(chosen)),
        key=key,
        options=network.ids,
        format_func=partial(terminal_label, network),
        placeholder=t("No terminal"),
        **options,
    )


def time_limit(t: Translator, scenario: Scenario) -> None:
    budget = scenario.settings.budget
    seconds = budget.time_limit if budget.iterations is None else budget.seconds
    fed(
        st.selectbox,
        t("Search time"),
        seconds,
        lambda chosen: state.change_settings(budget=replace(budget, seconds=chosen, iterations=None)),
        key="seconds",
        options=sorted({*TIME_LIMITS, seconds or TIME_LIMITS[0]}),
        format_func=duration,
        help=t("The longest that a search may take. It ends sooner once it has proved its answer the best."),
    )


def duration(seconds: float) -> str:
    return f"{seconds:g} s" if seconds < 60 else f"{seconds / 60:g} min"


def seed(t: Translator, scenario: Scenario) -> None:
    budget = scenario.settings.budget
    fed(
        st.number_input,
        t("Random seed"),
        min(budget.seed, LARGEST_SEED),
        lambda chosen: state.change_settings(budget=replace(budget, seed=chosen)),
        key="seed",
        min_value=0,
        max_value=LARGEST_SEED,
        help=t("Another seed makes the search try other moves."),
    )


def terminal_filter(t: Translator, label: str, network: Network, *, key: str, **options: Any) -> str | None:
    """One terminal, or None for all."""
    return remembered(
        st.selectbox,
        label,
        None,
        key=key,
        options=network.ids,
        format_func=partial(terminal_label, network),
        index=None,
        placeholder=t("All terminals"),
        **options,
    )
