"""What promises cost to keep, in a table and in words."""

from collections.abc import Sequence

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message, Translator, money
from hubnet_core.outputs.figures.delivery import listed
from hubnet_core.studies.changes import Naming
from hubnet_core.studies.promise_costs import Promise, PromiseCost

HEADINGS = {
    "saving": Message("Saving (R$/day)"),
    "promises": Message("Promises"),
    "promised_kg": Message("Their freight (kg)"),
    "how": Message("How"),
    "vehicle_cost": Message("The vehicle (R$/day)"),
}
HOW_TO_READ = Message(
    "Each saving is exact for that one change, with every other vehicle as it is, so the savings do not add"
    " up. Planning again with the promises eased may save more."
)
MOST_NAMED = 3
"""Of one vehicle's promises, where they must fit a screen."""


def promise_costs_table(
    costs: Sequence[PromiseCost], t: Translator, name: Naming = str, most_named: int | None = None
) -> pd.DataFrame:
    """A row per vehicle. `saving` is empty where it is not known. `name` is for the sentences alone."""
    rows = [
        (
            each.saving,
            t(promises_text(each.promises, name, most_named)),
            round(sum(promise.weight_kg for promise in each.promises), 6),
            t(change_text(each)),
            each.line.name,
            join_path(each.line.calls),
            each.line.vehicle_type,
            round(each.weight_kg, 6),
            round(each.fill, 4),
            round(each.cost, 2),
        )
        for each in costs
    ]
    about = ["line_name", "line", "vehicle_type", "weight_kg", "fill", "vehicle_cost"]
    frame = pd.DataFrame(rows, columns=["saving", "promises", "promised_kg", "how", *about])
    return frame.astype({"saving": float})


def promises_text(promises: Sequence[Promise], name: Naming = str, most: int | None = None) -> Message:
    named = listed(_promise_text(promise, name) for promise in promises[:most])
    more = len(promises) - len(promises[:most])
    return Message("{promises} and {count:,} more", promises=named, count=more) if more else named


def change_text(cost: PromiseCost) -> Message:
    line, kind = cost.line.name, cost.line.vehicle_type
    if not cost.was_tried:
        return Message("Saving not known: this vehicle was not tried.")
    if cost.saving is None:
        return Message("Saving not known: the other lines have no way or no room for its freight.")
    if cost.smaller_type:
        return Message(
            "On {line}, a {smaller} for a {type}.", line=line, smaller=cost.smaller_type, type=kind
        )
    if cost.way_back:
        return Message(
            "One {type} fewer on {line} and on {back}.", type=kind, line=line, back=cost.way_back.name
        )
    return Message("One {type} fewer on {line}.", type=kind, line=line)


def notice(costs: Sequence[PromiseCost], name: Naming = str) -> Message | None:
    """Of the nearly empty vehicles: the first, and how many more there are."""
    if not (thin := [each for each in costs if each.is_nearly_empty]):
        return None
    first = thin[0]
    values = {
        "line": " → ".join(map(name, (first.line.calls[0], first.line.calls[-1]))),
        "kg": max(first.weight_kg, 1),
        "promises": promises_text(first.promises, name, 1),
        "amount": money(first.cost if first.saving is None else first.saving),
    }
    text = Message(
        "{line} runs with {kg:,.0f} kg and costs {amount} a day. It serves the promise {promises}."
        if first.saving is None
        else "{line} runs with {kg:,.0f} kg. Easing {promises} saves {amount} a day.",
        **values,
    )
    if thin[1:]:
        return Message(
            "{first} And {count:other such case|other such cases}.", first=text, count=len(thin) - 1
        )
    return text


def _promise_text(promise: Promise, name: Naming) -> Message:
    return Message(
        "{origin} → {destination} (D+{days})"
        if promise.eased_days is None
        else "{origin} → {destination} (D+{days} to D+{eased})",
        origin=name(promise.origin),
        destination=name(promise.destination),
        days=promise.max_days,
        eased=promise.eased_days,
    )
