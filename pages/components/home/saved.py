"""Saved scenarios, and recent work that was not saved under a name."""

from collections.abc import Callable, Sequence
from datetime import timedelta, timezone
from functools import partial

import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.store import FILE_SUFFIX, Entry, Store
from hubnet_core.store.database import location_warning, real_path
from pages.components.shell import state, views, widgets
from pages.components.shell.text import file_name, month_label, plain

RECENT_PER_PAGE = 2
SAVED_PER_PAGE = 5


def recent_work(t: Translator) -> None:
    """Work from before the latest save is folded away, so that nobody takes it for the latest."""
    with widgets.errors_shown(t):
        own = state.workspace().address
        entries = [entry for entry in _store().working_copies() if entry.id != own]
        last_save = max((entry.saved_at for entry in _store().list()), default=None)
        older = [entry for entry in entries if last_save and entry.saved_at < last_save]
        if newer := [entry for entry in entries if entry not in older]:
            st.subheader(t("Continue where you left off"), anchor=False)
            _rows(t, newer, "recent", RECENT_PER_PAGE, _continue_button)
        if older:
            with st.expander(t("Work from before your last save")):
                _rows(t, older, "older", RECENT_PER_PAGE, _continue_button)


def saved_scenarios(t: Translator) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        place = t("Kept in {path}", path=real_path(_store().path))
        st.subheader(t("Saved scenarios"), anchor=False, help=plain(place))
        _import_button(t)
    if warning := location_warning(_store().path):
        st.warning(plain(t(warning)))
    with widgets.errors_shown(t):
        if entries := _store().list():
            _rows(t, entries, "saved", SAVED_PER_PAGE, _actions)
        else:
            st.caption(
                t("None yet. Save, in the sidebar, keeps a scenario's data, settings and results here.")
            )


def _store() -> Store:
    return state.workspace().store


def _rows(
    t: Translator,
    entries: Sequence[Entry],
    key: str,
    per_page: int,
    actions: Callable[[Translator, Entry], None],
) -> None:
    rows, pages = st.container(gap="xsmall"), -(-len(entries) // per_page)
    page = st.pagination(pages, key=f"{key}.page.{pages}") if pages > 1 else 1
    for entry in entries[(page - 1) * per_page : page * per_page]:
        with rows.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
            with st.container(gap="xxsmall"):
                st.markdown(f"**{plain(entry.name or t('Unnamed scenario'))}**")
                st.caption(plain(_facts(t, entry)))
            actions(t, entry)


def _facts(t: Translator, entry: Entry) -> str:
    readers_zone = timezone(timedelta(minutes=-(st.context.timezone_offset or 0)))
    facts = [
        t("{count:,} terminals", count=entry.terminals),
        month_label(t, entry.month),
        _result(t, entry),
        t("Made-up demand") if entry.made_up else "",
        t("What-if on {name}", name=entry.baseline) if entry.baseline else "",
        entry.saved_at.astimezone(readers_zone).strftime(t("%Y-%m-%d %H:%M")),
    ]
    return " · ".join(filter(None, facts))


def _result(t: Translator, entry: Entry) -> str:
    if entry.has_week:
        return t("Weekly timetable")
    if entry.total_cost is None:
        return ""
    return t("Plan: {cost} a day", cost=Translator(t.language, entry.in_reais).money(entry.total_cost))


def _continue_button(t: Translator, entry: Entry) -> None:
    st.button(t("Continue"), key=f"continue.{entry.id}", on_click=partial(state.resume, entry.id))


def _actions(t: Translator, entry: Entry) -> None:
    def button(label: str, name: str, action: Callable[[Entry], None], icon: str | None = None) -> None:
        st.button(
            label, key=f"{name}.{entry.id}", on_click=widgets.guarded(partial(action, entry)), icon=icon
        )

    button(t("Open"), "open", _open)
    with st.popover(t("More"), key=f"more.{entry.id}.{entry.revision}"):
        with (
            st.form(f"renaming.{entry.id}", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            st.text_input(t("Name of the scenario"), entry.name, key=_name_key(entry))
            st.form_submit_button(
                t("Rename"), key=f"rename.{entry.id}", on_click=widgets.guarded(partial(_rename, entry))
            )
        with st.container(horizontal=True):
            button(t("Duplicate"), "duplicate", _duplicate, icon=":material/content_copy:")
            export = partial(_store().export_bytes, entry.id)
            views.download(t("Export"), file_name(entry.name, FILE_SUFFIX), export, key=f"export.{entry.id}")
        with st.expander(t("Delete"), icon=":material/delete:"):
            button(t("Yes, delete it for good"), "delete", _delete)


def _name_key(entry: Entry) -> str:
    return f"name.{entry.id}.{entry.revision}"


def _open(entry: Entry) -> None:
    saved = _store().open(entry.id)
    state.open_scenario(saved.scenario, saved.entry)


def _rename(entry: Entry) -> None:
    state.workspace().follow(entry, _store().rename(entry, st.session_state[_name_key(entry)]))


def _duplicate(entry: Entry) -> None:
    state.notify(Message("Saved as {name}.", name=_store().duplicate(entry.id).name))


def _delete(entry: Entry) -> None:
    _store().delete(entry)
    state.workspace().follow(entry, None)
    state.notify(Message("Deleted {name}.", name=entry.name))


def _import_button(t: Translator) -> None:
    # A new key empties the uploader, so that the same file can be chosen again.
    turn = st.session_state.get("imports", 0)

    def take_file() -> None:
        st.session_state["imports"] = turn + 1
        if upload := st.session_state[f"import.{turn}"]:
            state.notify(Message("Saved as {name}.", name=_store().import_bytes(upload.getvalue()).name))

    with st.popover(t("Import"), icon=":material/upload:", key=f"importing.{turn}"):
        label = t("A scenario exported from hubnet ({suffix})", suffix=FILE_SUFFIX)
        st.file_uploader(label, key=f"import.{turn}", on_change=widgets.guarded(take_file))
