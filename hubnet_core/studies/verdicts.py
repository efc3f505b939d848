"""What a comparison of hubs or a what-if comes to, in the words that pages, reports and commands share."""

from collections.abc import Iterator

from hubnet_core.language import Message, money
from hubnet_core.scenario import HubComparison, PricedHubs
from hubnet_core.studies.what_if import WhatIf

TOO_CLOSE = 0.01
"""Two searches on the same hubs can differ by about this share, so a smaller difference proves nothing."""
HUB_SETS = {
    "today": Message("Today's hubs"),
    "model": Message("The model's hubs"),
    "refined": Message("Refined hubs"),
}


def option_name(comparison: HubComparison, option: PricedHubs) -> Message:
    """Without a refinement, the other set is whichever the load plan used, perhaps picked by hand."""
    refined = any(each.kind == "refined" for each in comparison.options)
    return Message("This plan's hubs") if option.kind == "model" and not refined else HUB_SETS[option.kind]


def hub_verdict(comparison: HubComparison) -> Message:
    best, today = comparison.recommended, comparison.today
    name, cost = option_name(comparison, best), money(best.total_cost)
    if best is today:
        return Message(
            "Keep today's hubs: no set that was priced costs less than their {cost} a day.", cost=cost
        )
    if today is None or not today.keeps_rules:
        return Message(
            "{name}: the cheapest set found within your rules, at {cost} a day.", name=name, cost=cost
        )
    saving = today.total_cost - best.total_cost
    if saving < TOO_CLOSE * today.total_cost:
        return Message(
            "{name}: {saving} a day below today's hubs, too little to trust as a saving.",
            name=name,
            saving=money(saving),
        )
    if today.plan.status != "optimal" and 2 * today.plan.solve_seconds < best.plan.solve_seconds:
        return Message(
            "{name}: {saving} a day below today's hubs, but those had much less search time. Compare again.",
            name=name,
            saving=money(saving),
        )
    return Message(
        "{name}: a saving of {saving} a day ({share:.1%}) on today's hubs, priced in real vehicles.",
        name=name,
        saving=money(saving),
        share=saving / today.total_cost,
    )


def what_if_verdict(result: WhatIf) -> tuple[Message, ...]:
    """The headline, then any notes on it."""
    return _headline(result), *_notes(result)


def _headline(result: WhatIf) -> Message:
    if round(result.effect, 2) == 0:
        return Message("No difference in cost.")
    amount = money(abs(result.effect), cents=abs(result.effect) < 1)
    if result.too_small_to_trust:
        return Message("The difference, {amount} a day, is too small to trust.", amount=amount)
    share = abs(result.effect) / (result.baseline.total_cost or 1)
    if result.effect > 0:
        return Message("The changes cost {amount} more a day ({share:.1%}).", amount=amount, share=share)
    return Message("The changes save {amount} a day ({share:.1%}).", amount=amount, share=share)


def _notes(result: WhatIf) -> Iterator[Message]:
    if not result.run.changes:
        yield Message("The list has no change yet: press Add change first.")
    elif not result.run.searched:
        yield Message("The baseline's paths and vehicles stay as they are.")
    elif result.too_small_to_trust:
        margin = money(result.margin)
        yield Message("The search's luck alone can move the cost by about {margin} a day.", margin=margin)
    if round(result.run.search_gain):
        gain = money(result.run.search_gain)
        yield Message(
            "This leaves out {gain} of the table's difference, which more search saves anyway.", gain=gain
        )
