"""Tables and results as people read them: translated headings with units, and terminals by name."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.inputs.cells import split_lines, split_path
from hubnet_core.language import LANGUAGES, Message, Translator, money_unit
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.network import Network
from hubnet_core.outputs.figures import capacities, departures, money, promises, real_days, week
from hubnet_core.outputs.figures.delivery import REASONS
from hubnet_core.outputs.figures.lines import fills_text
from hubnet_core.outputs.figures.tables import count_column
from hubnet_core.outputs.names import Names, terminal_labels
from hubnet_core.studies.verdicts import HUB_SETS

if TYPE_CHECKING:
    from pandas.io.formats.style import Styler

__all__ = [
    "HEADINGS",
    "decimals_of",
    "for_display",
    "formatted",
    "hub_set_name",
    "prices_lateness",
    "proof_text",
    "styled",
    "terminal_labels",
]

HEADINGS = {
    "terminal": Message("Terminal"),
    "hub": Message("Hub"),
    "terminals": Message("Terminals"),
    "collected_t": Message("Collected (t/day)"),
    "distributed_t": Message("Distributed (t/day)"),
    "to_other_hubs_t": Message("To other hubs (t/day)"),
    "from_other_hubs_t": Message("From other hubs (t/day)"),
    "origin": Message("Origin"),
    "destination": Message("Destination"),
    "part": Message("Part"),
    "weight_kg": Message("Weight (kg)"),
    "volume_m3": Message("Volume (m³)"),
    "path": Message("Path"),
    "transfers": Message("Transfers"),
    "km": Message("Distance (km)"),
    "vehicle": Message("Vehicle"),
    "vehicle_type": Message("Vehicle type"),
    "vehicles": Message("Vehicles"),
    "from": Message("From"),
    "to": Message("To"),
    "fill": Message("Fill (%)"),
    "vehicle_fill": Message("Vehicle fill (%)"),
    "next_stop": Message("Goes on to"),
    "cost": Message("Cost (R$/day)"),
    "contracted_trips": Message("At a contracted price"),
    "empty_km": Message("Empty distance (km)"),
    "empty_cost": Message("Empty returns (R$/day)"),
    "departures": Message("Departures"),
    "arrivals": Message("Arrivals"),
    "sent_kg": Message("Sent (kg)"),
    "received_kg": Message("Received (kg)"),
    "transferred_kg": Message("Transferred (kg)"),
    "month": Message("Month"),
    "hub_set": Message("Hub set"),
    "hubs": Message("Hubs"),
    "hub_ids": Message("Which hubs"),
    "load_cost": Message("Load plan (R$/day)"),
    "fixed_cost": Message("Hub fixed costs (R$/day)"),
    "total_cost": Message("Total (R$/day)"),
    "mean_cost": Message("Mean of all months (R$/day)"),
    "expected_total": Message("Expected total (R$/day)"),
    "keeps_rules": Message("Keeps the rules"),
    "recommended": Message("Recommended"),
    "old_path": Message("Earlier path"),
    "new_path": Message("New path"),
    "forced": Message("Forced"),
    "vehicles_before": Message("Vehicles before"),
    "vehicles_after": Message("Vehicles after"),
    "difference": Message("Difference"),
    "tonnes": Message("Freight (t/day)"),
    "days": Message("Days"),
    "max_days": Message("Promise (days)"),
    "best_days": Message("Best possible (days)"),
    "share": Message("Share (%)"),
    "direct_km": Message("Direct (km)"),
    "detour": Message("Times the direct km"),
    "direct_cost": Message("Direct, on its own (R$/day)"),
    "reason": Message("Reason"),
    "next": Message("Next stop"),
    "full_vehicles": Message("Full vehicles that go this way too"),
    "line": Message("Line"),
    "old_lines": Message("Earlier lines"),
    "new_lines": Message("New lines"),
    "stops": Message("Stops"),
    "passes": Message("Stays aboard at"),
    "leg_fills": Message("Fill by leg"),
    "stopping": Message("Vehicles that stop"),
    "days_a_week": Message("Days a week"),
    **real_days.HEADINGS,
    **departures.HEADINGS,
    **promises.HEADINGS,
    **capacities.HEADINGS,
    **week.HEADINGS,
    **money.HEADINGS,
}
_TERMINAL_COLUMNS = ("terminal", "hub", "origin", "destination", "from", "to", "next_stop", "next")
_PATH_COLUMNS = ("path", "old_path", "new_path", "line", "place", "calls")
_LIST_COLUMNS = ("hub_ids", "stops", "passes")
_SHARE_COLUMNS = ("fill", "vehicle_fill", "share", "growth", "on_time")
_MONEY_UNITS = {money_unit(language, in_reais) for language in LANGUAGES for in_reais in (True, False)}


def hub_set_name(kind: str, t: Translator) -> str:
    return t(HUB_SETS[kind])


def prices_lateness(plan: LoadPlan, rules: LoadSettings | None = None) -> bool:
    return bool(plan.late_charge) or (rules is not None and rules.late_cost is not None)


def proof_text(plan: HubPlan | LoadPlan, t: Translator, rules: LoadSettings | None = None) -> str:
    """A load plan's `rules` tell whether it was allowed stops or late loads, which it may not have used."""
    if plan.status == "optimal":
        return t("Proved optimal")
    if plan.gap is None and isinstance(plan, LoadPlan) and plan.is_given:
        return t("No bound: these lines were priced as they stand, with no search")
    if plan.gap is None and isinstance(plan, LoadPlan) and prices_lateness(plan, rules):
        return t("No bound: loads may be late at a price, and bounds hold only where promises are kept")
    if plan.gap is None and isinstance(plan, LoadPlan) and (plan.has_stops or (rules and rules.stops)):
        return t("No bound: trips may stop, and no close bound is known for this case")
    if plan.gap is None and isinstance(plan, LoadPlan) and plan.expected_cost is not None:
        return t("No bound: it was planned for varying days, and bounds hold only for a fixed day")
    if plan.gap is None:
        return t("No bound on the best possible cost was computed in this run")
    # Rounded up, so that the claim stays true.
    return t("At most {gap:.1%} above the best possible", gap=math.ceil(plan.gap * 1000) / 1000)


def for_display(
    frame: pd.DataFrame,
    network: Network,
    t: Translator,
    headings: Mapping[str, str] | None = None,
    terminal_columns: Iterable[str] = (),
    codes: bool = False,
) -> pd.DataFrame:
    """A table with exported column names, reworded for reading. Numbers stay numbers, so that they sort.

    `headings` and `terminal_columns` describe columns that are not in HEADINGS. With `codes`, a column of
    terminals has each one's id beside its name.
    """
    t = t.with_reais(network.fleet.in_reais)
    counted = {count_column(kind.name): kind.name for kind in network.fleet.types}
    wordings = _wordings(network, t, terminal_columns, codes)
    shown = {}
    for name, column in frame.items():
        key = str(name)
        if key in counted and pd.api.types.is_integer_dtype(column):
            heading = counted[key]
        else:
            heading = t(HEADINGS[key]) if key in HEADINGS else key
            wording = wordings.get(key)
            column = _worded(column, wording) if wording else _readable(key, column, t)
        heading = (headings or {}).get(key, heading)
        while heading in shown:  # a vehicle type may be named like a heading
            heading += " "
        shown[heading] = column
    return pd.DataFrame(shown)


def formatted(shown: pd.DataFrame, t: Translator) -> pd.DataFrame:
    """Numbers as text, with the language's separators."""
    return shown.assign(**{name: shown[name].map(form) for name, form in _number_formats(shown, t).items()})


def styled(shown: pd.DataFrame, t: Translator) -> "Styler | pd.DataFrame":
    """For a widget: numbers read in the language's way and still sort. Too large a table stays plain."""
    if shown.size > pd.get_option("styler.render.max_elements"):
        return shown
    return shown.style.format(dict(_number_formats(shown, t).items()))


def decimals_of(shown: pd.Series) -> int:
    """As few as show all of a column's values, and at most two. Money has two, or three per kg."""
    if any(f"({unit}" in str(shown.name) for unit in _MONEY_UNITS):
        return 3 if "/kg)" in str(shown.name) else 2
    values = shown.dropna()
    return next((places for places in (0, 1) if values.round(places).equals(values)), 2)


def _wordings(
    network: Network, t: Translator, terminal_columns: Iterable[str], codes: bool
) -> dict[str, Callable[[Any], object]]:
    names = Names(network)
    return {
        **dict.fromkeys((*_TERMINAL_COLUMNS, *terminal_columns), names.with_code if codes else names),
        **dict.fromkeys(_PATH_COLUMNS, lambda path: names.path(split_path(path))),
        **dict.fromkeys(_LIST_COLUMNS, lambda ids: ", ".join(map(names, split_path(ids))) if ids else ""),
        **dict.fromkeys(
            ("old_lines", "new_lines"), lambda text: "; ".join(map(names.path, split_lines(text)))
        ),
        "unit": lambda unit: "m³" if unit == "m3" else unit,
        "leg_fills": partial(fills_text, t=t),
        "hub_set": partial(hub_set_name, t=t),
        "reason": lambda reason: t(REASONS[reason]) if reason in REASONS else reason,
    }


def _worded(column: pd.Series, wording: Callable[[Any], object]) -> pd.Series:
    """A long table repeats a few names, so each is worded once."""
    if column.dtype == object:
        return column.map(cache(wording), na_action="ignore")
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    return pd.Series(distinct).map(wording, na_action="ignore").take(codes).set_axis(column.index)


def _readable(name: str, column: pd.Series, t: Translator) -> pd.Series:
    if pd.api.types.is_bool_dtype(column):
        return column.map({True: t("yes"), False: t("no")})
    if not pd.api.types.is_float_dtype(column):
        return column
    if name in _SHARE_COLUMNS:
        return (100 * column).round(0 if name.endswith("fill") else 1)
    if name.endswith("per_kg"):
        return column.round(3)
    if name.endswith(("km", "_kg")):
        return column.round().where(column.abs() >= 1, column.round(2))  # a light load must not read 0
    return column.round(1 if name.endswith(("_t", "_m3", "tonnes")) else 2)


def _number_formats(shown: pd.DataFrame, t: Translator) -> dict[Any, Callable[[Any], str]]:
    def form(value: float, decimals: int) -> str:
        return "" if pd.isna(value) else t.number(value, decimals)

    numeric = shown.select_dtypes("number")
    return {name: partial(form, decimals=decimals_of(column)) for name, column in numeric.items()}
