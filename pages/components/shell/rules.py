"""The operating rules as pages show them: the line that states them, and the values to choose from."""

from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

from hubnet_core.errors import HubnetError
from hubnet_core.inputs.spelling.times import parse_time
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import MOST_STOPS, LoadSettings
from hubnet_core.outputs.wording.assumptions import rules_in_force
from hubnet_core.scenario import Scenario
from hubnet_core.studies.outcome import EXPECTED_COSTS, LATE_CHARGES
from hubnet_core.timetable import time_text
from pages.components.shell import amounts, widgets
from pages.components.shell.text import plain

NO_LIMIT = -1
"""Stands for None in a list of limits, where None would mean that nothing is chosen."""
DETOURS = (1.25, 1.5, 2.0, 3.0)
USUAL_PERCENT = 40
"""Where the box for a stated variation starts."""
LATE_DAY_KM = 500
"""The price of a day's lateness starts at what so many km cost a tonne in the smallest vehicle."""
PERCENT_BOX: dict[str, Any] = {"min_value": 1, "max_value": 300, "step": 5}


def state_them(t: Translator, scenario: Scenario, where_to_change: bool = False) -> None:
    hint = t("Change them under How we operate, on the Load plan page.") if where_to_change else None
    badges = (f":gray-badge[{plain(t(rule))}]" for rule in rules_in_force(scenario))
    st.markdown(" ".join(badges), help=hint)


def say_if_expected(t: Translator, scenario: Scenario) -> None:
    """Beside figures that compare plans."""
    if scenario.settings.loads.variation:
        st.caption(plain(t(EXPECTED_COSTS)))
    if scenario.settings.loads.late_cost:
        st.caption(plain(t(LATE_CHARGES)))


def as_choice(limit: Any) -> Any:
    return NO_LIMIT if limit is None else limit


def as_limit(choice: Any) -> Any:
    return None if choice == NO_LIMIT else choice


def extra_days(t: Translator, now: int | None) -> dict[int, str]:
    """Like the other lists of limits, it has the present one in it."""
    days = {count: t("Direct trip + {count} days", count=count) for count in sorted({*range(4), now or 0})}
    return days | {0: t("As fast as a direct trip"), 1: t("Direct trip + 1 day"), NO_LIMIT: t("No promise")}


def lateness(t: Translator, scenario: Scenario) -> dict[str, str]:
    kinds = {
        "kept": t("Keep every promise"),
        "as_today": t("No worse than today"),
        "priced": t("Late at a price"),
    }
    if not (scenario.network.lines or scenario.settings.loads.as_today):
        del kinds["as_today"]
    return kinds


def lateness_kind(loads: LoadSettings) -> str:
    return "priced" if loads.late_cost is not None else "as_today" if loads.as_today else "kept"


def lateness_of(kind: str, late_cost: float) -> dict[str, Any]:
    return {"late_cost": late_cost if kind == "priced" else None, "as_today": kind == "as_today"}


def late_cost(scenario: Scenario) -> float:
    """For the box in which it is typed."""
    kind = min(scenario.network.fleet.types, key=lambda kind: kind.capacity_kg)
    usual = float(f"{LATE_DAY_KM * kind.cost_per_km / (kind.capacity_kg / 1000):.1g}")
    return usual if (own := scenario.settings.loads.late_cost) is None else own


def late_cost_help(t: Translator) -> str:
    return t(
        "What a tonne that is a day late is worth to you. It steers the search, and is no part of the plan's "
        "cost. The first value is only a guess: type your own."
    )


def clock_labels(t: Translator) -> dict[str, str]:
    """By setting."""
    return {
        "ready": t("Freight is ready at"),
        "arrive_by": t("Freight must be in by"),
        "sort_hours": t("Hours to sort"),
        "speed": t("Speed (km/h)"),
        "stop_hours": t("Hours at each stop"),
        "shift_hours": t("Hours in a driver's shift"),
        "turn_hours": t("Hours between a vehicle's trips"),
    }


def clock_field(
    name: str, label: str, value: Any, on_change: Callable[[Any], object], **options: Any
) -> None:
    """A box for one of those settings: a time of day, or an amount."""

    def changed(text: str) -> None:
        if (minutes := parse_time(text.strip())) is None:
            raise HubnetError(Message("Write the time as 22:30."))
        on_change(minutes)

    if name in ("ready", "arrive_by"):
        widgets.fed(st.text_input, label, time_text(value), changed, autocomplete="off", **options)
    else:
        amounts.field(label, value, on_change, **options)


def detours(t: Translator, now: float | None) -> dict[float, str]:
    factors = sorted({*DETOURS, now or DETOURS[0]})
    return {factor: t("{factor:g} × the direct km", factor=factor) for factor in factors} | {
        NO_LIMIT: t("No limit")
    }


def transfer_limits(t: Translator, now: int | None) -> dict[int, str]:
    limits = {count: t("At most {count}", count=count) for count in sorted({*range(5), now or 0})}
    return limits | {0: t("None: all direct"), NO_LIMIT: t("No limit")}


def transfer_places(t: Translator) -> dict[str, str]:
    return {"hubs": t("At hubs only"), "any": t("At any terminal")}


def sorting(t: Translator) -> dict[bool, str]:
    return {True: t("One next stop per destination"), False: t("Each load its own way")}


def stops(t: Translator) -> dict[int, str]:
    return {0: t("No stops")} | {
        count: t("At most {count}", count=count) for count in range(1, MOST_STOPS + 1)
    }


def stop_cost_help(t: Translator) -> str:
    return t("Paid for each stop, on top of the trip's km: the driver's wait, the dock, the way into town.")


def returns(t: Translator) -> dict[str, str]:
    return {"apart": t("Shown apart from the cost"), "counted": t("Counted in the cost")}


def variations(t: Translator, scenario: Scenario) -> dict[str, str]:
    kinds = {"off": t("Plan for the mean day"), "auto": t("As in my dates"), "stated": t("By a stated %")}
    if scenario.network.variations is None and scenario.settings.loads.variation != "auto":
        del kinds["auto"]
    return kinds


def variation_kind(variation: float | str) -> str:
    return "auto" if variation == "auto" else "stated" if variation else "off"


def variation_of(kind: str, percent: int) -> float | Literal["auto"]:
    return "auto" if kind == "auto" else percent / 100 if kind == "stated" else 0.0


def variation_percent(variation: float | str) -> int:
    """For the box in which it is stated."""
    return USUAL_PERCENT if isinstance(variation, str) or not variation else max(1, round(100 * variation))
