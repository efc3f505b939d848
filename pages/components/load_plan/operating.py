"""The panel How we operate: every rule that a load plan keeps."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.scenario import Scenario
from hubnet_core.studies.same_rules import making_way
from pages.components.load_plan.savings import rule_costs
from pages.components.shell import amounts, jobs, presets, rules, state, widgets
from pages.components.shell.text import plain, terminal_label

_REFUSED = "rules.refused"
_MADE_WAY = "rules.made_way"
_TURN = "rules.turn"
_TURNED_OFF = {
    "clock": Message("Departure times were turned off, since they do not go with that choice."),
    "late_cost": Message("The price on lateness was turned off, since it does not go with that choice."),
    "variation": Message("The plan is now for the mean day, since varying days do not go with that choice."),
    "method": Message("The method is now Automatic, since no other goes with that choice."),
}


def panel(t: Translator, scenario: Scenario) -> None:
    # A new key closes the popover.
    key = f"operating_{widgets.choice(_TURN, 0)}"
    with widgets.panel(t("How we operate"), 680, key=key, gap="xsmall", icon=":material/rule:"):
        _delivery(t, scenario)
        _clock(t, scenario)
        _docks(t, scenario)
        _stops(t, scenario)
        _vehicles(t, scenario)
        say_if_refused(t, "returns", "variation")
        with st.expander(t("Lanes and heavy loads")):
            _lanes(t, scenario)
            _forbidden_lanes(t, scenario)
            say_if_refused(t, "split_above")
        jobs.button(
            t("What does each rule cost?"),
            key="panel_rule_costs",
            on_click=partial(_price_rules, scenario),
            primary=False,
            disabled=scenario.load_plan is None or not scenario.has_hubs,
            help=None if scenario.load_plan else t("Plan the loads first."),
        )


def change(name: str, value: Any, **others: Any) -> None:
    """A value that the settings refuse leaves them as they are, and its reason for `say_if_refused`.

    That also says what was turned off to make way for it.
    """

    def changed(scenario: Scenario) -> Scenario:
        loads, wanted = scenario.settings.loads, {name: value, **others}
        off = making_way(loads, wanted)
        loads = replace(loads, **wanted, **off)
        state.kept()[f"{_MADE_WAY}.{name}"] = [_TURNED_OFF[each] for each in off]
        return scenario.with_settings(loads=loads)

    try:
        state.edit(changed)
    except HubnetError as error:
        state.kept()[f"{_REFUSED}.{name}"] = error.message


def say_if_refused(t: Translator, *names: str) -> None:
    for name in names:
        if reason := state.kept().pop(f"{_REFUSED}.{name}", None):
            st.warning(plain(t("Not changed. {reason}", reason=reason)), icon=":material/block:")
        if turned_off := state.kept().pop(f"{_MADE_WAY}.{name}", None):
            st.info(plain(" ".join(map(t, turned_off))), icon=":material/swap_horiz:")


def select(scenario: Scenario, name: str, label: str, choices: Mapping[Any, str], **options: Any) -> None:
    """For the load setting of this name."""
    value = rules.as_choice(getattr(scenario.settings.loads, name))
    _box(label, value, lambda chosen: change(name, rules.as_limit(chosen)), name, choices, **options)


def _box(
    label: str,
    value: Any,
    on_change: Callable[[Any], None],
    name: str,
    choices: Mapping[Any, str],
    **options: Any,
) -> None:
    options |= {"key": f"load_{name}", "options": list(choices), "format_func": choices.get}
    widgets.fed(st.selectbox, label, value, on_change, **options)


def _amount(scenario: Scenario, name: str, label: str, **options: Any) -> None:
    amounts.field(label, getattr(scenario.settings.loads, name), partial(change, name), key=name, **options)


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute")


def _price_rules(scenario: Scenario) -> None:
    widgets.choose(_TURN, widgets.choice(_TURN, 0) + 1)
    rule_costs.go_there(scenario)


def choose_preset(t: Translator, scenario: Scenario) -> None:
    def choose(preset: presets.Preset | None) -> None:
        if preset:
            off = making_way(scenario.settings.loads, {"clock": preset == "carrier"})
            state.edit(partial(presets.applied, preset))
            state.kept()[f"{_MADE_WAY}.preset"] = [_TURNED_OFF[each] for each in off]

    widgets.fed(
        st.segmented_control,
        t("Start the rules from"),
        presets.in_force(scenario),
        choose,
        key="preset",
        options=list(presets.TITLES),
        format_func=lambda preset: t(presets.TITLES[preset]),
    )
    say_if_refused(t, "preset")


def _delivery(t: Translator, scenario: Scenario) -> None:
    loads, promises = scenario.settings.loads, len(scenario.network.promises)
    promise, lateness, third = st.columns(3, vertical_alignment="bottom")
    with promise:
        select(
            scenario,
            "extra_days",
            t("Promise for the other pairs") if promises else t("Delivery promise"),
            rules.extra_days(t, loads.extra_days),
        )
    with lateness:
        _box(
            t("If a promise costs too much"),
            rules.lateness_kind(loads),
            partial(_choose_lateness, scenario),
            "lateness",
            rules.lateness(t, scenario),
            help=t(
                "Keep every promise: whatever it costs, and a load that cannot be on time goes the fastest"
                " way. No worse than today: a pair that today's lines deliver late may take as long. Late at"
                " a price: a load is late where that saves more."
            ),
        )
    with third:
        if loads.late_cost is not None:
            _amount(scenario, "late_cost", t("A day late (R$/t)"), help=rules.late_cost_help(t))
        elif promises:
            st.caption(t("Your data gives the promise of {count:pair|pairs}.", count=promises))
        else:
            st.caption(t("Promises for single pairs, such as D+2, can be uploaded on the Data page."))
    say_if_refused(t, "late_cost")


def _choose_lateness(scenario: Scenario, kind: str) -> None:
    wanted = rules.lateness_of(kind, rules.late_cost(scenario))
    change("late_cost", wanted.pop("late_cost"), **wanted)


def _clock(t: Translator, scenario: Scenario) -> None:
    loads = scenario.settings.loads
    detour, clock, pace = st.columns(3, vertical_alignment="bottom")
    with detour:
        explanation = t("A load with no path that short goes the shortest way, and is listed.")
        select(
            scenario, "max_detour", t("Longest detour"), rules.detours(t, loads.max_detour), help=explanation
        )
    with clock:
        explanation = t("Each line gets a time of day, and a transfer in the same night costs no day.")
        changed = partial(change, "clock")
        widgets.fed(st.toggle, t("Departure times"), loads.clock, changed, key="load_clock", help=explanation)
    if not loads.clock:
        with pace:
            explanation = t("Vehicles leave once a day, so each ride takes whole days, and at least one.")
            _amount(scenario, "km_per_day", t("A vehicle's km per day"), help=explanation)
    say_if_refused(t, "clock", "km_per_day")
    if loads.clock:
        with st.expander(t("Times and drivers")):
            _times(t, scenario)


def _times(t: Translator, scenario: Scenario) -> None:
    labels = rules.clock_labels(t)
    columns = [
        column for _ in range(0, len(labels), 3) for column in st.columns(3, vertical_alignment="bottom")
    ]
    for column, (name, label) in zip(columns, labels.items(), strict=False):
        with column:
            rules.clock_field(
                name, label, getattr(scenario.settings.loads, name), partial(change, name), key=name
            )
    say_if_refused(t, *labels)
    st.caption(
        t(
            "Assumed wherever your terminals and distances give no times. A driver has an hour's break after "
            "5.5 h, and 11 h of rest after a shift: check that against your own agreements."
        )
    )


def _docks(t: Translator, scenario: Scenario) -> None:
    transfers, places, handling = st.columns(3, vertical_alignment="bottom")
    with transfers:
        select(
            scenario,
            "max_transfers",
            t("Transfers per load"),
            rules.transfer_limits(t, scenario.settings.loads.max_transfers),
            help=t(
                "A transfer is a load changing vehicle. It is sorted, and waits for its next line."
                if scenario.settings.loads.clock
                else "A transfer is a load changing vehicle. Each costs about a day."
            ),
        )
    with places:
        select(scenario, "transfer_at", t("Freight may change vehicle"), rules.transfer_places(t))
    with handling:
        explanation = t("Paid per tonne, at each transfer.")
        _amount(scenario, "handling_cost", t("Handling cost (R$/t)"), help=explanation)
    widgets.fed(
        st.toggle,
        t("One next stop: a dock sorts by destination alone"),
        scenario.settings.loads.one_next_stop,
        partial(change, "one_next_stop"),
        key="load_one_next_stop",
        help=t(
            "At a terminal, all freight for one destination goes on to the same next terminal, so each "
            "terminal gets a sort table. Full vehicles may still go direct."
        ),
    )
    if scenario.network.has_limits:
        widgets.fed(
            st.toggle,
            t("Keep the limits on vehicles and docks"),
            scenario.settings.loads.limits,
            partial(change, "limits"),
            key="load_limits",
            help=t("The vehicles available, and each terminal's transfer capacity and largest vehicle."),
        )


def _stops(t: Translator, scenario: Scenario) -> None:
    loads = scenario.settings.loads
    count, cost, remark = st.columns(3, vertical_alignment="bottom")
    with count:
        explanation = t(
            "On its way, a vehicle may call at other terminals to drop and collect. "
            "Freight that stays aboard is not transferred."
        )
        select(scenario, "stops", t("Stops per trip"), rules.stops(t), help=explanation)
    with cost:
        _amount(scenario, "stop_cost", t("Cost of a stop (R$)"), help=rules.stop_cost_help(t))
    if loads.stops and not loads.stop_cost:
        remark.caption(
            t("At no cost, a vehicle stops for any saving, however small. Type what a stop costs you.")
        )
    say_if_refused(t, "stops")


def _vehicles(t: Translator, scenario: Scenario) -> None:
    variation = scenario.settings.loads.variation
    kind, percent = rules.variation_kind(variation), rules.variation_percent(variation)
    returns, days, stated = st.columns(3, vertical_alignment="bottom")
    with returns:
        explanation = t(
            "Counted: every vehicle must come back, and the plan seeks loads for the way back. "
            "A type whose empty km cost 0 is hired one way."
        )
        select(scenario, "returns", t("Empty returns"), rules.returns(t), help=explanation)
    with days:
        _box(
            t("Varying days"),
            kind,
            lambda chosen: change("variation", rules.variation_of(chosen, percent)),
            "variation",
            rules.variations(t, scenario),
            help=t("Leaves room for heavy days: the plan then seeks the least expected cost over all days."),
        )
    if kind == "stated":
        with stated:
            widgets.fed(
                st.number_input,
                t("Assumed variation (%)"),
                percent,
                lambda typed: change("variation", typed / 100),
                key="variation_percent",
                help=t("How far a load typically is from its mean: its standard deviation over that mean."),
                **rules.PERCENT_BOX,
            )


def _lanes(t: Translator, scenario: Scenario) -> None:
    lanes = {
        "generated": t("Direct, and to, from and between hubs"),
        "listed": t("Only the pairs in my distances"),
    }
    with _row():
        select(scenario, "lanes", t("Lanes that vehicles may drive"), lanes)
        _amount(
            scenario,
            "split_above",
            t("Split loads heavier than (kg)"),
            placeholder=t("The largest vehicle's capacity"),
            help=t("Such a load becomes parts of this weight and one remainder, which may travel apart."),
        )


def _forbidden_lanes(t: Translator, scenario: Scenario) -> None:
    network, forbidden = scenario.network, scenario.settings.loads.forbidden_lanes
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start, end = (
            widgets.remembered(
                st.selectbox,
                label,
                None,
                key=key,
                options=network.ids,
                format_func=partial(terminal_label, network),
            )
            for key, label in (("forbid_from", t("Forbid the lane from")), ("forbid_to", t("To")))
        )
        st.button(
            t("Forbid"),
            key="forbid",
            on_click=partial(change, "forbidden_lanes", (*forbidden, (start, end))),
            disabled=None in (start, end) or start == end or (start, end) in forbidden,
        )
    if forbidden:
        widgets.fed(
            st.multiselect,
            t("Forbidden lanes, one way each"),
            list(forbidden),
            lambda kept: change("forbidden_lanes", tuple(kept)),
            key="forbidden_lanes",
            options=forbidden,
            format_func=lambda lane: " → ".join(terminal_label(network, stop) for stop in lane),
        )
