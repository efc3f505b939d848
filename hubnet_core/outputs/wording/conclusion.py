"""What a scenario's results come to, in the sentences that open the report and the workbook."""

from collections.abc import Iterator

from hubnet_core.language import Message, money
from hubnet_core.loading.plan import Empties
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.plan_changes import PlanChanges
from hubnet_core.outputs.figures.side_by_side import month_before
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.state.past import Figures
from hubnet_core.studies.lines.differences import runs_a_sheet
from hubnet_core.studies.same_rules import OTHER_UNITS, differences, in_same_units, within
from hubnet_core.studies.verdicts import hub_advice


def conclusion(checked: Checked) -> Iterator[Message]:
    """What the plan costs, and how that has changed."""
    scenario, earlier = checked.scenario, checked.earlier
    if figures := checked.figures:
        yield _cost(figures, checked.empties, scenario.settings.loads.returns == "counted")
        has_today = scenario.network.lines or scenario.network.routing
        told_apart = earlier and earlier.is_today and has_today  # by `today_verdict`
        if earlier and earlier.figures and not told_apart and in_same_units(earlier.rules, scenario.network):
            yield from _change(scenario, earlier, earlier.figures, figures)
    elif scenario.hub_plan:
        yield Message(
            "With hubs at {names}, the hub model estimates {cost} a day. Only a load plan prices them in"
            " vehicles.",
            names=Names(scenario.network).listed(scenario.hub_plan.hubs),
            cost=money(scenario.hub_plan.cost),
        )
    if scenario.comparison:
        yield from hub_advice(scenario.comparison, scenario.network, scenario.settings.loads)


def earlier_name(scenario: Scenario, earlier: EarlierPlan) -> Message | str:
    """As it stands in a sentence."""
    today = Message("today's lines" if runs_a_sheet(earlier) else "today's routing")
    name = today if earlier.is_today else Message("the earlier plan")
    return month_before(scenario, earlier) or name


def earlier_notes(scenario: Scenario, earlier: EarlierPlan, changes: PlanChanges) -> Iterator[Message]:
    """How much changes, and what keeps the two plans' costs from being compared."""
    yield Message(
        "{rerouted:load is|loads are} rerouted, {new:is|are} new and {ended:has|have} ended. The vehicles "
        "change on {lanes:line|lines}.",
        rerouted=len(changes.rerouted),
        new=len(changes.new),
        ended=len(changes.ended),
        lanes=len(changes.lanes),
    )
    if changes.retimed:
        yield Message("The departure time changes on {count:line|lines}.", count=len(changes.retimed))
    if earlier.figures is None:
        yield Message("The earlier plan's cost and tonnes are not known.")
    elif earlier.rules is None:
        yield Message("The earlier plan's rules are not known, and may have been different.")
    elif not in_same_units(earlier.rules, scenario.network):
        yield OTHER_UNITS
    yield from _other_rules(scenario, earlier)


def _other_rules(scenario: Scenario, earlier: EarlierPlan) -> list[Message]:
    return list(differences(within(earlier.rules, scenario.network), scenario.rules)) if earlier.rules else []


def _cost(figures: Figures, empties: Empties, counted: bool) -> Message:
    if figures.cost_per_tonne is None:
        return Message("The plan carries no weight, and costs {cost} a day.", cost=money(figures.total_cost))
    return Message(
        "The plan carries {tonnes:,.1f} t a day for {cost}, or {per_tonne} a tonne; {empties}.",
        tonnes=figures.weight_kg / 1000,
        cost=money(figures.total_cost),
        per_tonne=money(figures.cost_per_tonne, cents=True),
        empties=_returns(empties, counted),
    )


def _returns(empties: Empties, counted: bool) -> Message:
    if empties.stranded:
        return Message(
            "{count:empty vehicle has|empty vehicles have} no allowed road back", count=empties.stranded
        )
    if not round(empties.cost):
        return Message("empty returns add nothing")
    return Message(
        "that includes {cost} for bringing empty vehicles back"
        if counted
        else "bringing empty vehicles back would add {cost} a day",
        cost=money(empties.cost),
    )


def _change(scenario: Scenario, earlier: EarlierPlan, before: Figures, now: Figures) -> Iterator[Message]:
    if not before.cost_per_tonne or now.cost_per_tonne is None:
        return
    yield Message(
        "Compared with {earlier}, the cost per tonne {per_tonne}, the daily cost {cost} and the freight"
        " {freight}{warning}.",
        earlier=earlier_name(scenario, earlier),
        per_tonne=_movement(before.cost_per_tonne, now.cost_per_tonne),
        cost=_movement(before.total_cost, now.total_cost),
        freight=_movement(before.weight_kg, now.weight_kg),
        warning=Message(", but the two plans' rules differ") if _other_rules(scenario, earlier) else "",
    )


def _movement(before: float, now: float) -> Message:
    share = round(now / before - 1, 3)
    if share > 0:
        return Message("is up {share:.1%}", share=share)
    return Message("is down {share:.1%}", share=-share) if share else Message("is unchanged")
