"""The cost to serve and a client's quote, as tables and in words."""

from collections.abc import Iterator

import pandas as pd

from hubnet_core.language import Message, Translator, money
from hubnet_core.outputs.names import Names
from hubnet_core.sales import NO_CLIENT
from hubnet_core.studies.money.quote import Quote
from hubnet_core.studies.money.serving import CostToServe, Grouping

TABLES: dict[str, Grouping] = {
    "cost_to_serve": "pair",
    "cost_by_origin": "origin",
    "cost_by_destination": "destination",
    "cost_by_client": "client",
}
HEADINGS = {
    "client": Message("Client"),
    "cost_per_kg": Message("Cost (R$/kg)"),
    "trips_cost": Message("Trips (R$/day)"),
    "handling_cost": Message("Handling (R$/day)"),
    "empties_cost": Message("Empty returns (R$/day)"),
    "hubs_cost": Message("Hubs (R$/day)"),
    "revenue": Message("Revenue (R$/day)"),
    "revenue_per_kg": Message("Revenue (R$/kg)"),
    "margin": Message("Margin (R$/day)"),
    "in_spare_room_kg": Message("In room already paid for (kg)"),
    "added_cost": Message("Added cost (R$/day)"),
    "added_cost_per_kg": Message("Added cost (R$/kg)"),
    "shared_cost": Message("Shared cost (R$/day)"),
    "shared_cost_per_kg": Message("Shared cost (R$/kg)"),
}
LINE_HAUL_ONLY = Message("This is line-haul only, before pick-up and delivery.")
RULES = (
    Message(
        "A trip's price goes to its legs by their km, and each leg's to the freight aboard by the room "
        "that it takes: its weight, or its cubed weight if that is more."
    ),
    Message("Each load pays for its own transfers."),
    Message(
        "An empty return that is counted goes half to the trips that brought the vehicles to where it "
        "starts, and half to those that need them where it ends."
    ),
    Message("A hub's fixed cost goes by weight to the freight that starts, changes vehicle or ends there."),
)
WHY_TWO_COSTS = Message(
    "The added cost is what this freight makes you spend, so any price below it loses money. "
    "The shared cost is its part of every vehicle that it rides in, which prices must cover on average."
)
_CENT = 0.005


def tables(costs: CostToServe) -> dict[str, pd.DataFrame]:
    """For scripts, by the name of the file."""
    return {name: costs.by(by) for name, by in TABLES.items() if by != "client" or costs.has_clients}


def worst_first(costs: CostToServe, grouping: Grouping, t: Translator) -> pd.DataFrame:
    """For people: by margin, or else by cost. Revenue is not set beside costs in relative units."""
    table = costs.by(grouping)
    if grouping == "client":
        table["client"] = table["client"].replace(NO_CLIENT, t("(no client)"))
    if costs.has_margins:
        return table.sort_values("margin", kind="stable")
    table = table.drop(columns=["revenue", "margin"], errors="ignore")
    return table.sort_values("cost", ascending=False, kind="stable")


def losing(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["margin"] < -_CENT].sort_values("margin", kind="stable")


def sentence(costs: CostToServe, names: Names) -> Message | None:
    """None without freight that costs anything."""
    pairs = costs.by("pair")
    if not (pairs["weight_kg"].any() and costs.cost):
        return None
    per_kg = costs.cost / pairs["weight_kg"].sum()
    if not costs.has_margins or costs.revenue is None:
        dearest = pairs.sort_values("cost", kind="stable").iloc[-1]
        return Message(
            "Line-haul costs R${per_kg:,.3f} per kg before pick-up and delivery, and {lane} bears the most "
            "of it: {cost} a day.",
            per_kg=per_kg,
            lane=names.path((dearest["origin"], dearest["destination"])),
            cost=money(dearest["cost"]),
        )
    values = {"margin": money(abs(costs.revenue - costs.cost)), "revenue": money(costs.revenue)}
    whole = Message(
        "Of {revenue} of revenue a day, line-haul leaves {margin} before pick-up and delivery"
        if costs.revenue >= costs.cost
        else "Line-haul costs {margin} a day more than the revenue of {revenue}, before pick-up and delivery",
        **values,
    )
    if (lost := losing(pairs)).empty:
        return Message("{whole}, and no lane loses money.", whole=whole)
    return Message(
        "{whole}; {count:,} of {lanes:,} lanes lose {loss} a day in all, and {lane} loses most.",
        whole=whole,
        count=len(lost),
        lanes=len(pairs),
        loss=money(-lost["margin"].sum()),
        lane=names.path((lost["origin"].iloc[0], lost["destination"].iloc[0])),
    )


def cautions(costs: CostToServe) -> Iterator[Message]:
    if costs.revenue is not None and not costs.in_reais:
        yield Message("No margin is shown, since the fleet's prices are in relative units. Give your own.")
    if costs.has_margins and costs.unbilled_kg:
        yield Message(
            "The files give no revenue for {kg:,.0f} kg a day, so the margins are too low.",
            kg=costs.unbilled_kg,
        )
    if costs.stranded_kg:
        yield Message(
            "These lines give no way to {kg:,.0f} kg a day, so that freight's cost is too low.",
            kg=costs.stranded_kg,
        )


def quote_text(quote: Quote) -> list[Message]:
    """The two costs, and then what a reader must know to use them."""
    kg = quote.total("weight_kg")
    added, shared = quote.total("added_cost"), quote.total("shared_cost")
    headline = Message(
        "{client}: {kg:,.0f} kg a day add {added} (R${added_per_kg:,.3f} per kg). "
        "Their shared cost is {shared} (R${shared_per_kg:,.3f} per kg).",
        client=quote.client,
        kg=kg,
        added=money(added),
        added_per_kg=added / kg,
        shared=money(shared),
        shared_per_kg=shared / kg,
    )
    room = Message(
        "An estimated {share:.0%} of that freight rides in room that is paid for without it.",
        share=quote.total("in_spare_room_kg") / kg,
    )
    sentences = [headline, *_luck(added, quote.margin, kg), room]
    if "revenue" in quote.lanes:
        billed = quote.total("revenue")
        sentences.append(
            Message("It pays {revenue} (R${per_kg:,.3f} per kg).", revenue=money(billed), per_kg=billed / kg)
        )
        if quote.lanes["revenue"].isna().any():
            sentences.append(Message("Some of its lanes have no revenue in the file."))
    if not quote.is_alone:
        sentences.insert(
            0,
            Message("The added cost below includes the other changes. Remove them to quote this client."),
        )
    return [*sentences, LINE_HAUL_ONLY]


def _luck(added: float, margin: float | None, kg: float) -> Iterator[Message]:
    if margin is None:
        yield Message("The added cost's margin of error was not measured, so do not price on it yet.")
    elif round(margin):
        yield Message(
            "The added cost may be off by R${per_kg:,.3f} per kg, so price on the shared cost."
            if margin > added
            else "The added cost may be off by R${per_kg:,.3f} per kg.",
            per_kg=margin / kg,
        )
