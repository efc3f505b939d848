"""What a comparison of hubs or a what-if comes to, in the words that pages, reports and commands share."""

from collections.abc import Iterable, Iterator

from hubnet_core.hubs.plan import HubSettings
from hubnet_core.language import Message, money
from hubnet_core.loading import service_of
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Network
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from hubnet_core.studies.changes import AddTerminal, ScaleContracts, ScaleVehiclePrices, SetVehicle
from hubnet_core.studies.compare import time_changes
from hubnet_core.studies.hub_advice.busy_hubs import transfer_points
from hubnet_core.studies.outcome import EXPECTED_COSTS, LATE_CHARGES, days_movement
from hubnet_core.studies.running.pricing import TOO_SHORT
from hubnet_core.studies.what_if import WhatIf

HUB_SETS = {
    "today": Message("Today's hubs"),
    "model": Message("The model's hubs"),
    "refined": Message("Refined hubs"),
    "picked": Message("Hubs picked by hand"),
}
ANYWHERE = Message(
    "Your rules let freight change vehicle at any terminal, so a hub of today's is closed only if it then "
    "transfers nothing. To choose where to sort, allow transfers at hubs only."
)
TODAYS_LEFT_OUT = Message("Today's hubs are not compared: under these rules they cannot carry every load.")


def hub_verdict(comparison: HubComparison) -> Message:
    best, today = comparison.cheapest, comparison.today
    name = HUB_SETS[best.kind]
    if comparison.stopped:
        return Message("The search was stopped early, so these costs are too rough for advice. Run it again.")
    if not best.keeps_rules:
        return Message("None of the sets that were compared keeps your hub rules.")
    if today is None or not today.keeps_rules:
        cost = money(best.mean_cost)
        return Message(
            "{name}: the cheapest set found within your rules, at {cost} a day.", name=name, cost=cost
        )
    if best is today:
        return Message(
            "Keep today's hubs: no set priced within your rules costs less than their {cost} a day."
            if any(not option.keeps_rules for option in comparison.options)
            else "Keep today's hubs: no set that was priced costs less than their {cost} a day.",
            cost=money(today.mean_cost),
        )
    saving = today.mean_cost - best.mean_cost
    if best.margin is None:
        return Message(
            "{name}: {saving} a day below today's hubs, but luck was not measured. Search longer.",
            name=name,
            saving=money(saving),
        )
    if comparison.recommended is today:
        return Message(
            "Keep today's hubs: the best other set saves {saving} a day, give or take {margin}, "
            "which is too little to trust.",
            saving=money(saving),
            margin=money(best.margin),
        )
    return Message(
        "{name}: a saving of {saving} a day ({share:.1%}) on today's hubs{luck}.",
        name=name,
        saving=money(saving),
        share=saving / today.mean_cost,
        luck=_give_or_take(best.margin),
    )


def _give_or_take(margin: float) -> Message | str:
    return Message(", give or take {margin}", margin=money(margin)) if round(margin) else ""


def hub_advice(
    comparison: HubComparison, network: Network, rules: LoadSettings | None = None
) -> tuple[Message, ...]:
    """The verdict, then what to do and what it rests on. Given the `rules`, also what it does to promises."""
    if not comparison.advises:
        return (hub_verdict(comparison),)
    lateness = _lateness(comparison, network, rules) if rules else ()
    expected = () if comparison.recommended.plan.expected_cost is None else (EXPECTED_COSTS,)
    anywhere = (ANYWHERE,) if rules and rules.transfer_at == "any" and comparison.today else ()
    charged = (LATE_CHARGES,) if any(option.plan.late_charge for option in comparison.options) else ()
    notes = *_hub_notes(comparison, network), *lateness, *expected, *charged, *anywhere
    return hub_verdict(comparison), *notes


def _lateness(comparison: HubComparison, network: Network, rules: LoadSettings) -> Iterator[Message]:
    """A promise that no path can keep costs nothing, so hubs may be cheaper by breaking more of them."""
    best, today = comparison.recommended, comparison.today
    if today and best is not today:
        before, after = (service_of(each.plan, network, rules) for each in (today, best))
        if len(before.late) != len(after.late):
            yield days_movement(before, after)


def _hub_notes(comparison: HubComparison, network: Network) -> Iterator[Message]:
    best, today = comparison.recommended, comparison.today
    if today and best is not today:
        yield from _moves(today, best, network)
    elif today is None:
        yield Message("Hubs: {names}.", names=_listed(best.plan.hubs, network))
        if network.todays_hubs:
            yield TODAYS_LEFT_OUT
    if today and best is not today and best.month_costs:
        wins, count = best.months_below(today), len(best.month_costs)
        yield Message(
            "That costs less than today's hubs in {wins} of the {count} months.", wins=wins, count=count
        )
    elif best.month_costs:
        yield Message("Costs are means over {count} months.", count=len(best.month_costs))
    for option in comparison.options:
        if not option.keeps_rules and option.mean_cost < best.mean_cost:
            saving = money(best.mean_cost - option.mean_cost)
            yield Message(
                "{name} cost {saving} a day less, but break your hub rules.",
                name=HUB_SETS[option.kind],
                saving=saving,
            )


def _moves(today: PricedHubs, best: PricedHubs, network: Network) -> Iterator[Message]:
    old, new = set(today.plan.hubs), set(best.plan.hubs)
    if new - old:
        yield Message("Open as hubs: {names}.", names=_listed(new - old, network))
    if old - new:
        yield Message("Close as hubs: {names}.", names=_listed(old - new, network))


def _listed(hubs: Iterable[str], network: Network) -> str:
    return network.names(sorted(hubs, key=network.index))


def hub_cost_is_a_guess(scenario: Scenario) -> bool:
    """The assumed hub cost is in the default fleet's relative units. Beside real prices it means nothing."""
    settings, network = scenario.settings, scenario.network
    given = settings.hub_cost_given or settings.hubs.hub_cost != HubSettings().hub_cost
    lacks_costs = any(terminal.fixed_cost is None for terminal in network.terminals)
    return network.fleet.in_reais and not given and lacks_costs


def what_if_verdict(result: WhatIf) -> tuple[Message, ...]:
    """The headline, then any notes on it."""
    return _headline(result), *_notes(result)


def _headline(result: WhatIf) -> Message:
    effect, (baseline, _) = result.effect, result.compared_costs
    amount, share = money(abs(effect), cents=abs(effect) < 1), abs(effect) / (baseline or 1)
    if round(effect, 2) == 0:
        return Message("No difference in cost.")
    if abs(effect) < result.margin or result.needs_longer_search or result.run.stopped:
        return Message(
            "The changes seem to cost {amount} more a day ({share:.1%}){luck}{doubt}."
            if effect > 0
            else "The changes seem to save {amount} a day ({share:.1%}){luck}{doubt}.",
            amount=amount,
            share=share,
            luck=_give_or_take(result.margin),
            doubt=Message(", which is too small to trust") if result.too_small_to_trust else "",
        )
    return Message(
        "The changes cost {amount} more a day ({share:.1%}){luck}."
        if effect > 0
        else "The changes save {amount} a day ({share:.1%}){luck}.",
        amount=amount,
        share=share,
        luck=_give_or_take(result.margin),
    )


def _notes(result: WhatIf) -> Iterator[Message]:
    if result.baseline.load_plan and result.baseline.load_plan.is_given:
        yield Message(
            "The baseline's lines were not chosen by a search. So the changes are measured from a searched "
            "plan that keeps every rule, and not from the baseline's own cost."
        )
    if not result.run.changes:
        yield Message("The list has no change yet: press Add change first.")
    elif not result.run.searched:
        yield Message("The baseline's paths and vehicles stay as they are.")
    elif result.needs_longer_search:
        yield TOO_SHORT
    elif result.run.stopped:
        yield Message("The search was stopped, so its luck was not measured.")
    if result.switches_variation:
        before, after = map(money, result.compared_costs)
        yield Message(
            "That is over varying days in both: an expected {before} a day for the baseline, and {after} for "
            "the what-if.",
            before=before,
            after=after,
        )
    elif result.scenario.settings.loads.variation:
        yield EXPECTED_COSTS
    if result.switches_returns:
        before, after = map(money, result.compared_costs)
        yield Message(
            "That is with the empty returns in both: {before} a day for the baseline, and {after} for the "
            "what-if. Only one of the two totals below has them.",
            before=before,
            after=after,
        )
    if result.run.searched:
        yield days_movement(*result.services)
    yield from _times_and_lateness(result)
    yield from _contracts(result)
    closed = set(result.baseline.load_hubs) - set(result.scenario.load_hubs)
    if busy := closed & transfer_points(result.run.plan):
        yield Message(
            "Freight still changes vehicle at {names}, since your rules allow that at any terminal. "
            "The fixed cost is saved only if that needs no hub.",
            names=_listed(busy, result.scenario.network),
        )
    if result.run.searched and result.baseline.load_plan and result.baseline.load_plan.week:
        yield Message(
            "Both plans are made afresh for the mean day, with no room for heavier ones. "
            "So the baseline below may cost less than your own plan."
        )
    elif round(result.run.search_gain) > 0:
        yield Message(
            "A baseline plan was found that costs {gain} a day less. The effect is measured from that.",
            gain=money(result.run.search_gain),
        )


def _times_and_lateness(result: WhatIf) -> Iterator[Message]:
    before, after = (
        result.run.cheaper_baseline or result.baseline.load_plan or result.run.plan,
        result.run.plan,
    )
    if before.late_charge or after.late_charge:
        left_out = Message("That is in money paid, without the charge for lateness.")
        yield left_out if result.switches_late_cost else LATE_CHARGES
    if retimed := time_changes(before, after):
        yield Message("The departure time changes on {count:line|lines}.", count=len(retimed))


def _contracts(result: WhatIf) -> Iterator[Message]:
    kinds = {type(change) for change in result.run.changes}
    if not result.baseline.network.contracted:
        return
    if ScaleContracts not in kinds and kinds & {SetVehicle, AddTerminal, ScaleVehiclePrices}:
        yield Message("Contracted prices stay as they are, and new vehicles and terminals have none.")
    elif (
        AddTerminal in kinds
        or result.scenario.network.fleet.positions.keys() - result.baseline.network.fleet.positions.keys()
    ):
        yield Message("New vehicles and terminals have no contracted prices.")
