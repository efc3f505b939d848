"""The fleet editor: a row of fields for each vehicle type."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import streamlit as st

from hubnet_core.inputs import antt
from hubnet_core.inputs.cells import clean
from hubnet_core.inputs.spelling.type_names import with_fleet
from hubnet_core.language import Message, Translator
from hubnet_core.network import RODOTREM, TRUCK, Fleet, VehicleType
from hubnet_core.outputs.wording.assumptions import RELATIVE_UNITS
from hubnet_core.scenario import Scenario
from pages.components.data import rates
from pages.components.shell import amounts, state, widgets
from pages.components.shell.text import available_options, empty_km_options, plain

Types = tuple[VehicleType, ...]

_WIDTHS = (3, 2, 2, 2, 2, 2, 2, 1.6)


def editor(t: Translator, scenario: Scenario) -> None:
    fleet = scenario.network.fleet
    types = fleet.types
    for position, kind in enumerate(types):
        _row(t, position, kind, removable=len(types) > 1)
    names = {kind.name for kind in types}
    unused_name = next(
        name
        for number in count(len(types) + 1)
        if (name := t("vehicle {number}", number=number)) not in names
    )
    with st.container(horizontal=True):
        rodotrem, other = (antt.RODOTREM, fleet.largest) if fleet.in_reais else (RODOTREM, TRUCK)
        _add_button(t("Add a rodotrem"), rodotrem, key="add_rodotrem", disabled=rodotrem.name in names)
        _add_button(
            t("Add another type"),
            replace(other, name=unused_name, available=None),
            key="add_type",
            disabled=False,
        )
        st.button(
            t("Replace with ANTT's prices"),
            key="use_antt",
            on_click=widgets.guarded(lambda: _edit(lambda _: antt.FLEET.types)),
            disabled=fleet == antt.FLEET,
            help=plain(t(antt.LIMITS)),
            icon=":material/price_change:",
        )
    notes = [
        t("A trip costs the same however full it is. A volume counts only where the demand has volumes.")
    ]
    notes += [] if fleet.in_reais else [t(RELATIVE_UNITS)]
    notes += [t(antt.LIMITS)] if antt.is_used_in(fleet) else []
    st.caption(plain(" ".join(notes)))
    rates.panel(t, scenario)


def _row(t: Translator, position: int, kind: VehicleType, removable: bool) -> None:
    name, *middle, remove = st.columns(_WIDTHS, vertical_alignment="bottom")
    labels = widgets.labels_on(position == 0)
    with name:
        widgets.fed(
            st.text_input,
            t("Vehicle type"),
            kind.name,
            lambda text: _rename(position, clean(text)),
            key=f"fleet.{position}.name",
            **labels,
        )
    fields: dict[str, tuple[str, dict[str, Any]]] = {
        "capacity_kg": (t("Capacity (kg)"), {}),
        "capacity_m3": (t("Capacity (m³)"), {"placeholder": t("No limit")}),
        "cost_per_km": (t("Cost (R$/km)"), {}),
        "cost_per_trip": (t("Plus (R$/trip)"), {}),
        "empty_cost_per_km": (t("Empty (R$/km)"), empty_km_options(t)),
        "available": (t("Available"), available_options(t)),
    }
    for column, (field, (label, options)) in zip(middle, fields.items(), strict=True):
        with column:
            amounts.field(
                label,
                getattr(kind, field),
                partial(_set, position, field),
                key=f"fleet.{position}.{field}",
                **labels,
                **options,
            )
    remove.button(
        t("Remove"),
        key=f"fleet.{position}.remove",
        disabled=not removable,
        type="tertiary",
        on_click=widgets.guarded(lambda: _edit(lambda types: types[:position] + types[position + 1 :])),
    )


def _add_button(label: str, kind: VehicleType, key: str, disabled: bool) -> None:
    adds = widgets.guarded(lambda: _edit(lambda types: (*types, kind)))
    st.button(label, key=key, on_click=adds, disabled=disabled, icon=":material/add:")


def _set(position: int, field: str, value: Any) -> None:
    _edit(
        lambda types: tuple(
            replace(kind, **{field: value}) if at == position else kind for at, kind in enumerate(types)
        )
    )


def _rename(position: int, name: str) -> None:
    def renamed(scenario: Scenario) -> Scenario:
        network = scenario.network
        old, rules = network.fleet.types[position].name, scenario.settings.loads
        kept = tuple(e._replace(vehicle_type=name) if e.vehicle_type == old else e for e in rules.kept_lines)
        scenario = scenario.with_settings(loads=replace(rules, kept_lines=kept))
        return replace(scenario, network=network.with_type_renamed(old, name))

    state.edit(renamed)


def _edit(change: Callable[[Types], Types]) -> None:
    def edited(scenario: Scenario) -> Scenario:
        old, new = scenario.network.fleet, Fleet(change(scenario.network.fleet.types))
        if new.in_reais and not old.in_reais:
            state.notify(
                Message("Costs are now in reais. Check that those of hubs and handling are too."), "info"
            )
        return replace(scenario, network=with_fleet(scenario.network, new))

    state.edit(edited)
