"""A row of fields for each kind of change. Each returns a maker of its changes, or None while incomplete."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from hubnet_core.inputs import antt
from hubnet_core.language import Message, Translator
from hubnet_core.network import RODOTREM, Terminal, VehicleType
from hubnet_core.outputs.names import alphabetical
from hubnet_core.scenario import Scenario
from hubnet_core.studies import changes
from hubnet_core.studies.changes import Change
from hubnet_core.studies.new_terminal import placed
from hubnet_core.studies.same_rules import making_way
from pages.components.shell import amounts, rules, widgets
from pages.components.shell.text import available_options, empty_km_options, terminal_label
from pages.components.what_if import clients

Maker = Callable[[], Sequence[Change]] | None
"""Called on a click, so that a value it refuses becomes a message then, and not while typing."""


def _choose(label: str, key: str, choices: Mapping[Any, str], default: Any = None, **options: Any) -> Any:
    return widgets.remembered(
        st.selectbox,
        label,
        default,
        key=f"change.{key}",
        options=list(choices),
        format_func=choices.get,
        **options,
    )


def _limit(label: str, key: str, choices: Mapping[Any, str], now: float | None) -> Any:
    return rules.as_limit(_choose(label, key, choices, rules.as_choice(now), width=200))


def _percent(label: str, key: str, default: int, least: int = 0) -> int:
    limits = {"min_value": least, "max_value": 1000, "step": 5}
    return int(widgets.remembered(st.number_input, label, default, key=f"change.{key}", width=140, **limits))


def _amount(label: str, key: str, default: float | None, width: int = 130, **options: Any) -> Any:
    return amounts.remembered(label, default, key=f"change.{key}", width=width, **options)


def _text(label: str, key: str, default: str = "", **options: Any) -> str:
    return str(widgets.remembered(st.text_input, label, default, key=f"change.{key}", **options)).strip()


def _terminal(
    label: str, key: str, scenario: Scenario, among: Sequence[str] | None = None, **options: Any
) -> Any:
    network = scenario.network
    labels = {name: terminal_label(network, name) for name in (network.ids if among is None else among)}
    return _choose(
        label, key, dict(sorted(labels.items(), key=lambda item: alphabetical(item[1]))), **options
    )


def _scale_demand(t: Translator, scenario: Scenario) -> Maker:
    network = scenario.network
    states = sorted({terminal.state for terminal in network.terminals} - {""})
    places = {("state", state): t("State {state}", state=state) for state in states}
    places |= {("terminal", name): terminal_label(network, name) for name in network.ids}
    percent = _percent(t("By (%)"), "percent", 10, least=-100)
    chosen = widgets.remembered(
        st.multiselect,
        t("Terminals or states"),
        [],
        key="change.places",
        options=list(places),
        format_func=places.get,
        placeholder=t("Everywhere"),
    )
    directions = {"both": t("Sent and received"), "from": t("Sent"), "to": t("Received")}
    direction: Any = _choose(t("Freight"), "direction", directions, "both", width=190) if chosen else "both"
    terminals, in_states = (
        tuple(name for of, name in chosen if of == kind) for kind in ("terminal", "state")
    )
    return (
        (lambda: [changes.ScaleDemand(1 + percent / 100, terminals, in_states, direction)])
        if percent
        else None
    )


def _vehicle_fields(t: Translator, name: str, known: VehicleType) -> Maker:
    # The keys follow the type, so that its own figures fill the fields.
    kg = _amount(t("Capacity (kg)"), f"kg.{known}", known.capacity_kg)
    m3 = _amount(t("Capacity (m³)"), f"m3.{known}", known.capacity_m3, placeholder=t("No limit"))
    cost = _amount(t("Cost (R$/km)"), f"cost.{known}", known.cost_per_km)
    trip = _amount(t("Plus (R$/trip)"), f"trip.{known}", known.cost_per_trip)
    empty = _amount(t("Empty (R$/km)"), f"empty.{known}", known.empty_cost_per_km, **empty_km_options(t))
    return (
        (lambda: [changes.SetVehicle(VehicleType(name, kg, cost, m3, trip, empty, known.available))])
        if name
        else None
    )


def _vehicle_type(t: Translator, scenario: Scenario) -> str:
    fleet = scenario.network.fleet
    return _choose(
        t("Vehicle type"), "vehicle", {kind.name: kind.name for kind in fleet.types}, fleet.largest.name
    )


def _edit_vehicle(t: Translator, scenario: Scenario) -> Maker:
    name = _vehicle_type(t, scenario)
    return _vehicle_fields(t, name, scenario.network.fleet[name])


def _add_vehicle(t: Translator, scenario: Scenario) -> Maker:
    explanation = t("The rodotrem's figures are assumptions. Enter your own.")
    preset = antt.RODOTREM if scenario.network.fleet.in_reais else RODOTREM
    return _vehicle_fields(t, _text(t("Name"), "vehicle_name", preset.name, help=explanation), preset)


def _remove_vehicle(t: Translator, scenario: Scenario) -> Maker:
    name = _vehicle_type(t, scenario)
    return lambda: [changes.RemoveVehicle(name)]


def _available(t: Translator, scenario: Scenario) -> Maker:
    kind = scenario.network.fleet[_vehicle_type(t, scenario)]
    count = _amount(t("Available"), f"available.{kind}", kind.available, **available_options(t))
    whole = int(count) if count is not None and count % 1 == 0 else count  # The fleet refuses any other.
    return (lambda: [changes.SetAvailable(kind.name, whole)]) if count != kind.available else None


def _dock(t: Translator, scenario: Scenario) -> Maker:
    among = None if scenario.settings.loads.transfer_at == "any" else scenario.load_hubs
    if not (terminal := _terminal(t("Terminal"), "dock", scenario, among)):
        return None
    now = scenario.network.terminal(terminal).max_transfer_kg
    label, before = t("Transfer capacity (t/day)"), now and now / 1000
    tonnes = _amount(label, f"tonnes.{terminal}.{now}", before, 220, placeholder=t("No limit"))
    return (
        (lambda: [changes.SetDock(terminal, tonnes and round(1000 * tonnes, 6))])
        if tonnes != before
        else None
    )


def _open_hub(t: Translator, scenario: Scenario) -> Maker:
    others = [name for name in scenario.network.ids if name not in scenario.load_hubs]
    terminal = _terminal(t("Terminal"), "open", scenario, others)
    return (lambda: [changes.OpenHub(terminal)]) if terminal else None


def _close_hub(t: Translator, scenario: Scenario) -> Maker:
    explanation = t("The terminal stays, with its own freight, but stops being a hub.")
    hub = _terminal(t("Hub"), "close", scenario, scenario.load_hubs, help=explanation)
    return (lambda: [changes.CloseHub(hub)]) if hub else None


def _add_terminal(t: Translator, scenario: Scenario) -> Maker:
    on_map = scenario.network.has_coordinates
    name = _text(t("Town") if on_map else t("Name"), "town", width=200)
    state = _text(t("State"), "state", width=70).upper() if on_map else ""
    like = _terminal(t("Freight like that of"), "like", scenario, width=240)
    share = _percent(t("Share of it (%)"), "share", 30)
    whence = {True: t("Moved from there"), False: t("New business")}
    takes_over = _choose(t("That freight is"), "takes_over", whence, True, width=200)
    explanation = t("If you give this, every road to the new terminal is taken to pass through that one.")
    unknown = t("From the map") if on_map else ""
    km = _amount(t("Road km from there"), "km", None, 200, placeholder=unknown, help=explanation)

    def make() -> list[Change]:
        terminal = placed(Terminal(name, state=state), scenario.network.terminal(like), km)
        return [changes.AddTerminal(terminal, like, share / 100, takes_over, km)]

    return make if name and like and (on_map or km is not None) else None


def _forbid_lane(t: Translator, scenario: Scenario) -> Maker:
    start, end = _terminal(t("From"), "from", scenario), _terminal(t("To"), "to", scenario)
    both = _choose(t("Direction"), "ways", {True: t("Both ways"), False: t("One way")}, True, width=170)
    lanes = [(start, end), (end, start)] if both else [(start, end)]
    return (lambda: [changes.ForbidLane(*lane) for lane in lanes]) if start and end else None


def _allow_lane(t: Translator, scenario: Scenario) -> Maker:
    label = partial(terminal_label, scenario.network)
    lanes = {lane: " → ".join(map(label, lane)) for lane in scenario.settings.loads.forbidden_lanes}
    lane = _choose(t("Lane"), "lane", lanes)
    return (lambda: [changes.AllowLane(*lane)]) if lane else None


def _transfers(t: Translator, scenario: Scenario) -> Maker:
    now = scenario.settings.loads
    where = _choose(t("Freight may change vehicle"), "transfer_at", rules.transfer_places(t), now.transfer_at)
    limits = rules.transfer_limits(t, now.max_transfers)
    limit = _limit(t("Transfers per load"), "max_transfers", limits, now.max_transfers)
    cost = _amount(t("Handling cost (R$/t)"), "handling", now.handling_cost, 200)
    return lambda: [changes.SetTransfers(where, limit, cost)]


def _delivery(t: Translator, scenario: Scenario) -> Maker:
    now = scenario.settings.loads
    days = _limit(t("Delivery promise"), "extra_days", rules.extra_days(t, now.extra_days), now.extra_days)
    detour = _limit(t("Longest detour"), "max_detour", rules.detours(t, now.max_detour), now.max_detour)
    km = (
        now.km_per_day
        if now.clock
        else _amount(t("A vehicle's km per day"), "km_per_day", now.km_per_day, 170)
    )
    own = {False: t("Keep them"), True: t("Drop them")}
    drops = bool(scenario.network.promises) and _choose(
        t("Uploaded promises"), "promises", own, False, width=160
    )
    wanted = {"extra_days": days, "max_detour": detour, "km_per_day": km}
    changed = {name: value for name, value in wanted.items() if value != getattr(now, name)}
    return (lambda: [changes.SetRules(**changed, drops_promises=drops)]) if changed or drops else None


def _set_rules(scenario: Scenario, wanted: Mapping[str, Any]) -> Maker:
    """The change also turns off what does not go with it, and so its description says that."""
    now = scenario.settings.loads
    changed = {name: value for name, value in wanted.items() if value != getattr(now, name)}
    off = {name: value for name, value in making_way(now, changed).items() if name != "method"}
    return (lambda: [changes.SetRules(**changed, **off)]) if changed else None


def _lateness(t: Translator, scenario: Scenario) -> Maker:
    kinds, cost = rules.lateness(t, scenario), rules.late_cost(scenario)
    kind = _choose(t("If a promise costs too much"), "lateness", kinds, "priced", width=240)
    if kind == "priced":
        cost = _amount(t("A day late (R$/t)"), "late_cost", cost, 200, help=rules.late_cost_help(t))
    return _set_rules(scenario, rules.lateness_of(kind, cost))


def _times(t: Translator, scenario: Scenario) -> Maker:
    now, labels = scenario.settings.loads, rules.clock_labels(t)
    if not now.clock:
        st.caption(t("Each line gets a time of day, and a transfer in the same night costs no day."))
        return _set_rules(scenario, {"clock": True})
    name = _choose(
        t("Setting"), "clock_setting", labels | {"clock": t("No departure times")}, "ready", width=260
    )
    if name == "clock":
        return _set_rules(scenario, {"clock": False})
    key = f"change.{name}"
    value = widgets.choice(key, getattr(now, name))
    explanation = t("Terminals and distances with times of their own keep them.")
    rules.clock_field(
        name, t("New value"), value, partial(widgets.choose, key), key=key, width=140, help=explanation
    )
    return _set_rules(scenario, {name: value})


def _sorting(t: Translator, scenario: Scenario) -> Maker:
    now = scenario.settings.loads.one_next_stop
    wanted = _choose(t("At the docks"), "one_next_stop", rules.sorting(t), not now)
    return (lambda: [changes.SetRules(one_next_stop=wanted)]) if wanted != now else None


def _stops(t: Translator, scenario: Scenario) -> Maker:
    now = scenario.settings.loads
    stops = _choose(t("Stops per trip"), "stops", rules.stops(t), now.stops or 1, width=200)
    wanted = {"stops": stops}
    if stops:
        label, explanation = t("Cost of a stop (R$)"), rules.stop_cost_help(t)
        wanted["stop_cost"] = _amount(label, "stop_cost", now.stop_cost, 220, help=explanation)
    return _set_rules(scenario, wanted)


def _variation(t: Translator, scenario: Scenario) -> Maker:
    now, kinds = scenario.settings.loads.variation, rules.variations(t, scenario)
    kind = _choose(t("Varying days"), "variation", kinds, "off" if now else list(kinds)[1])
    percent = rules.variation_percent(now)
    if kind == "stated":
        label, key = t("Assumed variation (%)"), "change.variation_percent"
        percent = widgets.remembered(st.number_input, label, percent, key=key, width=190, **rules.PERCENT_BOX)
    return _set_rules(scenario, {"variation": rules.variation_of(kind, percent)})


def _returns(t: Translator, scenario: Scenario) -> Maker:
    other = "counted" if scenario.settings.loads.returns == "apart" else "apart"
    returns = _choose(t("Empty returns"), "returns", rules.returns(t), other)
    return lambda: [changes.SetReturns(returns)]


def _scale_rates(t: Translator, scenario: Scenario) -> Maker:
    percent = _percent(t("By (%)"), "rates_percent", 10, least=-95)
    return (lambda: [changes.ScaleContracts(1 + percent / 100)]) if percent else None


def _scale_prices(t: Translator, scenario: Scenario) -> Maker:
    percent = _percent(t("By (%)"), "prices_percent", 10, least=-95)
    parts = {False: t("Per km, as for fuel"), True: t("Per km and per trip")}
    has_charges = any(kind.cost_per_trip for kind in scenario.network.fleet.types)
    per_trip = has_charges and _choose(t("Which prices"), "prices", parts, False, width=220)
    return (lambda: [changes.ScaleVehiclePrices(1 + percent / 100, per_trip)]) if percent else None


FORMS: dict[str, tuple[Message, Callable[[Translator, Scenario], Maker]]] = {
    "demand": (Message("More or less freight"), _scale_demand),
    "add_client": (Message("Add a client"), clients.add_form),
    "remove_client": (Message("Remove a client"), clients.remove_form),
    "close_hub": (Message("Close a hub"), _close_hub),
    "open_hub": (Message("Open a hub"), _open_hub),
    "add_terminal": (Message("Add a terminal"), _add_terminal),
    "prices": (Message("Fuel, or every vehicle's price"), _scale_prices),
    "edit_vehicle": (Message("Vehicle cost or capacity"), _edit_vehicle),
    "add_vehicle": (Message("Add a vehicle type"), _add_vehicle),
    "remove_vehicle": (Message("Remove a vehicle type"), _remove_vehicle),
    "available": (Message("More or fewer vehicles"), _available),
    "dock": (Message("A larger or smaller dock"), _dock),
    "rates": (Message("Contracted prices"), _scale_rates),
    "forbid_lane": (Message("Forbid a lane"), _forbid_lane),
    "allow_lane": (Message("Allow a forbidden lane"), _allow_lane),
    "delivery": (Message("Promises and detours"), _delivery),
    "lateness": (Message("A price on lateness"), _lateness),
    "times": (Message("Departure times"), _times),
    "sorting": (Message("One next stop"), _sorting),
    "transfers": (Message("Transfer rules"), _transfers),
    "stops": (Message("Stops on the way"), _stops),
    "returns": (Message("Empty returns"), _returns),
    "variation": (Message("Varying days"), _variation),
}


def change_form(t: Translator, scenario: Scenario) -> Maker:
    kinds = {kind: t(title) for kind, (title, _) in FORMS.items()}
    if not scenario.settings.loads.forbidden_lanes:
        del kinds["allow_lane"]
    if not clients.named_clients(scenario):
        del kinds["remove_client"]
    if not scenario.network.rates:
        del kinds["rates"]
    return FORMS[_choose(t("What changes"), "kind", kinds, "demand", width=240)][1](t, scenario)
