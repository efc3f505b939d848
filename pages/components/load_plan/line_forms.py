"""The editor's forms: for one line, and for sending a destination's freight another way."""

from collections.abc import Callable
from functools import partial
from types import ModuleType

import streamlit as st

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines import edits
from hubnet_core.studies.lines.sheet import next_name, plan_sheet, weekdays_name
from hubnet_core.studies.lines.typed import typed_line
from hubnet_core.studies.week import edits as week_edits
from hubnet_core.timetable import MOST_VEHICLES, WORKING_DAYS, ScheduledLine, time_text
from pages.components.load_plan import history
from pages.components.shell import jobs, widgets
from pages.components.shell.text import plain, terminal_label

PICKED, ADDING = "picked_line", "adding_line"


def edits_of(plan: LoadPlan) -> ModuleType:
    """Both modules add, change, keep and remove a line."""
    return week_edits if plan.week else edits


def _reroute(change: Callable[[Scenario], Scenario]) -> None:
    history.make(lambda scenario: week_edits.with_week_of(scenario, change(scenario)))


def pick(name: str | None) -> None:
    widgets.choose(PICKED, name)
    widgets.choose(ADDING, False)


def start_adding() -> None:
    pick(None)
    widgets.choose(ADDING, True)


def line_form(t: Translator, scenario: Scenario, plan: LoadPlan, line: ScheduledLine | None) -> None:
    """For a new line if there is none. What is typed stays until it is accepted."""
    network, types = scenario.network, list(scenario.network.fleet.positions)
    shown = line or ScheduledLine("", (), types[0])
    # Fields under new keys start afresh, from the line as it is now.
    form = f"line.{t.language}.{hash(shown._replace(keep=False, cost=None))}"
    keys = [f"{form}.{field}" for field in ("calls", "type", "vehicles", "departs", "weekdays")]

    def apply() -> None:
        typed = typed_line(network, *(st.session_state[key] for key in keys))
        if line is None:
            name = next_name(
                [*(plan.week.lines if plan.week else plan_sheet(scenario, plan)), *network.lines]
            )
            history.make(partial(edits_of(plan).add_line, line=typed._replace(name=name)))
            pick(name)
        else:
            fields = ("calls", "vehicle_type", "vehicles", "departs", "weekdays")
            history.make(
                partial(edits_of(plan).change_line, name=line.name, **{e: getattr(typed, e) for e in fields})
            )

    with (
        st.form(form, border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        example = join_path(network.ids[:3])
        st.text_input(t("Calls, in order"), join_path(shown.calls), key=keys[0], placeholder=example)
        st.selectbox(t("Vehicle"), types, types.index(shown.vehicle_type), key=keys[1], width=140)
        st.number_input(
            t("Count"), 1, max(MOST_VEHICLES, shown.vehicles), shown.vehicles, key=keys[2], width=80
        )
        st.text_input(
            t("Leaves at"),
            "" if shown.departs is None else time_text(shown.departs),
            key=keys[3],
            placeholder="22:30"
            if plan.week
            else t("Automatic" if scenario.settings.loads.clock else "No clock"),
            width=100,
        )
        days = t(weekdays_name(shown.weekdays))
        st.text_input(t("Weekdays"), days, key=keys[4], placeholder=t(weekdays_name(WORKING_DAYS)), width=130)
        submit = partial(st.form_submit_button, disabled=jobs.running())
        label = t("Change the line") if line else t("Add the line")
        submit(label, key="apply_line", type="primary", on_click=widgets.guarded(apply))
        if line:
            remove = partial(history.make, partial(edits_of(plan).remove_line, name=line.name))
            submit(t("Remove the line"), key="remove_line", on_click=widgets.guarded(remove))
        else:
            submit(t("Cancel"), key="cancel_line", on_click=partial(pick, None))


def route_form(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    network, names = scenario.network, Names(scenario.network)
    fields = st.container(horizontal=True, gap="xsmall")

    def terminal(label: str, key: str, options: list[str], default: str | None = None) -> str | None:
        return widgets.remembered(
            fields.selectbox,
            label,
            default,
            key=key,
            options=sorted(options, key=names.order),
            format_func=partial(terminal_label, network),
            index=None,
        )

    at = terminal(t("At the terminal"), "route_at", list(network.ids))
    destination = terminal(t("Freight for"), "route_for", [each for each in network.ids if each != at])
    if at and destination:
        now = edits.next_stops(plan, at, destination)
        st.caption(
            plain(t("It is now loaded for {terminals}.", terminals=network.names(now)))
            if now
            else t("No freight for that destination leaves this terminal now.")
        )
        key = f"route_next.{network.index(at)}.{network.index(destination)}"
        if onward := terminal(t("Load it for"), key, edits.served_from(plan, at), next(iter(now), None)):
            send = partial(edits.send_freight, terminal=at, destination=destination, onward=onward)
            jobs.button(t("Send it this way, and keep"), key="send_freight", on_click=partial(_reroute, send))
    _kept_routes(t, scenario, names)


def _kept_routes(t: Translator, scenario: Scenario, names: Names) -> None:
    for number, (at, destination, onward) in enumerate(scenario.settings.loads.kept_routes):
        text = t(
            "Kept: at {at}, freight for {destination} is loaded for {onward}.",
            at=names(at),
            destination=names(destination),
            onward=names(onward),
        )
        release = partial(_reroute, partial(edits.release_route, terminal=at, destination=destination))
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(plain(text))
            jobs.button(t("Release"), key=f"release_route.{number}", on_click=release, primary=False)
