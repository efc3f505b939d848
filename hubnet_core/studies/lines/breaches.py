"""What a plan with given lines breaks, in a planner's words."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.rules.rule import Breach

Naming = Callable[[str], str]

TITLES = {
    "no_way": Message("Loads with no way"),
    "weight": Message("Legs with no room, by weight"),
    "volume": Message("Legs with no room, by volume"),
    "vehicles": Message("Types with too few vehicles"),
    "dock": Message("Docks over their capacity"),
    "too_large": Message("Terminals sent too large a vehicle"),
    "late": Message("Broken promises"),
    "detour": Message("Detours beyond the limit"),
    "transfers": Message("Loads with too many transfers"),
    "no_hub": Message("Transfers outside a hub"),
    "next_stops": Message("Destinations sent several ways"),
    "stops": Message("Lines with too many stops"),
    "no_lane": Message("Lanes that are not listed"),
    "forbidden_lane": Message("Forbidden lanes driven"),
    "no_road_back": Message("Empty vehicles with no road back"),
    "kept_line": Message("Kept lines that do not run"),
    "kept_route": Message("Loads off a kept route"),
}
"""The gravest first."""
_OTHER = Message("Other rules broken")
_RANKS = {kind: rank for rank, kind in enumerate(TITLES)}
_SLACK = 1e-6


def title_of(breach: Breach) -> Message:
    return TITLES.get(breach.kind, _OTHER)


def gravest_first(breaches: Iterable[Breach]) -> list[Breach]:
    return sorted(breaches, key=lambda each: (_RANKS.get(each.kind, len(_RANKS)), -each.amount, each.where))


def tally(breaches: Iterable[Breach]) -> list[Message]:
    """A sentence for each kind."""
    by_title = defaultdict(list)
    for breach in gravest_first(breaches):
        by_title[title_of(breach)].append(breach)
    return [
        Message(
            "{title}: {count:,}, with {kg:,.0f} kg a day that are not carried, and not in the cost."
            if alike[0].kind == "no_way"
            else "{title}: {count:,}.",
            title=title,
            count=len(alike),
            kg=sum(each.amount for each in alike),
        )
        for title, alike in by_title.items()
    ]


def describe(breach: Breach, name: Naming = str) -> Message:
    """Where it is, and by how much."""
    places = list(map(name, breach.where))
    at, destination = (places[0], places[-1]) if places else ("", "")
    values = {"way": " → ".join(places), "amount": breach.amount, "at": at, "destination": destination}
    sentences = {
        "no_way": Message("{way}: no line takes these {amount:,.0f} kg.", **values),
        "weight": Message("{way}: {amount:,.0f} kg more than the vehicle holds.", **values),
        "volume": Message("{way}: {amount:,.1f} m³ more than the vehicle holds.", **values),
        "vehicles": Message(
            "{type}: {amount:,.0f} more than are available.", type="".join(breach.where), **values
        ),
        "dock": Message("{at}: {amount:,.0f} kg a day more than it can transfer.", **values),
        "too_large": Message("{at}: calls by a vehicle that is too large: {amount:,.0f}.", **values),
        "late": Message("{way}: days late: {amount:,.0f}.", **values),
        "detour": Message("{way}: {amount:,.0f} km too far.", **values),
        "transfers": Message("{way}: transfers too many: {amount:,.0f}.", **values),
        "no_hub": Message("Freight changes vehicle at {at}, which is not a hub.", **values),
        "next_stops": Message("At {at}, freight for {destination} leaves by more than one way.", **values),
        "stops": Message("{way}: stops more than the rules allow: {amount:,.0f}.", **values),
        "no_road_back": Message("Vehicles: {amount:,.0f}.", **values),
        "kept_line": Message("{way}: vehicles missing: {amount:,.0f}.", **values),
        "kept_route": Message("At {at}, freight for {destination} leaves the kept route.", **values),
    }
    return sentences.get(breach.kind, Message("{way}.", **values))


def worsened(before: Iterable[Breach], after: Iterable[Breach]) -> list[Breach]:
    """Those of `after` that are new, or larger than they were."""
    after, growth = list(after), defaultdict[Breach, float](float)
    for sign, breaches in ((-1, before), (1, after)):
        for each in breaches:
            growth[each._replace(amount=0.0)] += sign * each.amount
    return [each for each in after if growth[each._replace(amount=0.0)] > _SLACK]


def standing(plan: LoadPlan | None) -> list[Message]:
    """That no search chose its lines, and what they break. Nothing for a plan that one did."""
    if plan is None or not plan.is_given:
        return []
    origin = Message("Edited by hand." if plan.method == "edited" else "Lines priced as they stand.")
    return [origin, *(tally(plan.breaches) or [Message("No rule is broken.")])]
