"""The current tab's workspace, as pages see it."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.inputs.samples import SAMPLES, load_sample
from hubnet_core.language import LANGUAGES, Language, Message, Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs.files import CSV_STYLES
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.store import Entry, Saved, preferences
from hubnet_core.system.memory import collecting_seldom
from pages.components.shell import presets
from pages.components.shell.workspace import NoticeKind, Workspace

Value = TypeVar("Value")

IDLE_WORKSPACES = 12
"""How many closed tabs stay in memory. Older ones come back from the store."""

_workspaces: list[Workspace] = []
_workspaces_lock = threading.Lock()
DEMO = "scheduled"


def workspace() -> Workspace:
    found: Workspace | None = st.session_state.get("workspace")
    if found is None or found.session not in ("", _session_id()):
        found = st.session_state["workspace"] = _claim(st.query_params.get("work", ""), found)
    return found


def resume(address: str) -> None:
    """Leave this tab's work for earlier work, along with any job that is still running there."""
    left = workspace()
    resumed = st.session_state["workspace"] = _claim(address)
    resumed.language, resumed.tiles, resumed.chosen_csv_style = (
        left.language,
        left.tiles,
        left.chosen_csv_style,
    )
    left.session = ""


def scenario() -> Scenario | None:
    return workspace().scenario


def open_scenario(scenario: Scenario | None, saved_as: Entry | None = None) -> None:
    workspace().open(scenario, saved_as)


def open_sample(key: str) -> None:
    sample, network = SAMPLES[key], load_sample(key)
    settings = Settings(month=next(iter(network.months)), days=sample.days)
    if prices := sample.prices:
        network = replace(network, fleet=prices.fleet)
        loads = LoadSettings(handling_cost=prices.handling_cost)
        settings = replace(settings, hubs=HubSettings(hub_cost=prices.hub_cost), loads=loads)
    name = Translator(workspace().language)(sample.title)
    scenario = Scenario(network, settings, name, sample.made_up, file_notes=FileNotes(sample=True))
    # A sample on listed lanes is there to reproduce a cost that was published under the thesis's rules.
    is_published = sample.lanes == "listed"
    scenario = presets.applied("thesis", scenario) if is_published else presets.for_new(scenario)
    scenario = scenario.with_settings(loads=replace(scenario.settings.loads, **sample.rules))
    open_scenario(scenario.with_settings(hub_source="today") if network.lines else scenario)


def edit(change: Callable[[Scenario], Scenario]) -> None:
    workspace().edit(change)


def change_settings(**changes: Any) -> None:
    edit(lambda scenario: scenario.with_settings(**changes))


def save(name: str) -> Entry:
    return workspace().save(name)


def saved_with_plans() -> dict[str, Entry]:
    return {entry.id: entry for entry in workspace().store.list() if entry.total_cost is not None}


def opened(entry: Entry, slot: int = 0) -> Saved:
    """A saved scenario to look at, which leaves the tab's own as it is. Each slot keeps one in memory."""
    return memo(f"saved_scenario.{slot}", (entry,), lambda: workspace().store.open(entry.id))


def kept() -> dict[str, Any]:
    return workspace().kept


def memo(name: str, basis: tuple[object, ...], compute: Callable[[], Value]) -> Value:
    """The last value computed under this name, unless its basis or the language has changed."""
    key, full_basis = f"memo.{name}", (workspace().language, *basis)
    memos = kept()
    if key not in memos or memos[key][0] != full_basis:
        with collecting_seldom():
            memos[key] = full_basis, compute()
    return memos[key][1]


def notify(message: Message, kind: NoticeKind = "success") -> None:
    workspace().notify(message, kind)


def url_parameters() -> dict[str, str]:
    """What the URL must hold for a refresh, or a restarted server, to find this tab's work."""
    return {"work": workspace().address, "lang": workspace().language}


def _claim(address: str, taken: Workspace | None = None) -> Workspace:
    """The workspace at this address, or a copy of it if another open tab works there.

    `taken` is this tab's own, which another tab took over while this one was disconnected.
    """
    with _workspaces_lock:
        found = taken or next((known for known in _workspaces if known.address == address), None)
        if found is None:
            found = _from_store(address)
        elif taken or _is_open(found.session):
            found = found.fork()
        found.session = _session_id()
        others = [known for known in _workspaces if known is not found]
        idle = [known for known in others if not known.busy and not _is_open(known.session)]
        _workspaces[:] = [known for known in others if known not in idle[:-IDLE_WORKSPACES]] + [found]
    return found


def _from_store(address: str) -> Workspace:
    fresh = Workspace(_preferred_language())
    fresh.chosen_csv_style = preferences.csv_style(fresh.store, CSV_STYLES)
    try:
        if address:
            fresh.restore(address)
    except HubnetError as error:
        fresh.notify(error.message, "error")
    return fresh


def _preferred_language() -> Language:
    wanted = (st.query_params.get("lang") or st.context.locale or "").lower()
    return next((language for language in LANGUAGES if wanted.startswith(language)), "en")


def is_polling() -> bool:
    """Whether this run redraws the job's panel alone, on its timer. That panel is the only fragment."""
    context = get_script_run_ctx()
    return bool(context and context.fragment_ids_this_run)


def _session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def _is_open(session: str) -> bool:
    return session != _session_id() and runtime.exists() and runtime.get_instance().is_active_session(session)
