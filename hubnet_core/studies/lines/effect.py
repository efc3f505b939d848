"""What one edit did to a plan's cost and breaches."""

from typing import NamedTuple

from hubnet_core.language import Message, money
from hubnet_core.loading.plan import Line, LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.breaches import describe, gravest_first, title_of, worsened


class Effect(NamedTuple):
    sentences: list[Message]
    is_worse: bool
    """Whether it adds a breach, or worsens one."""


def effect_of(before: Scenario, after: Scenario) -> Effect | None:
    """None unless both have a plan that is up to date. None too if only what is kept has changed."""
    old, new = before.load_plan, after.load_plan
    if old is None or new is None or not (before.loads_current and after.loads_current):
        return None
    difference = round((after.total_cost or 0.0) - (before.total_cost or 0.0), 2)
    if not difference and _as_driven(old) == _as_driven(new):
        return None
    amount = money(abs(difference), cents=True)
    if not difference:
        sentences = [Message("The last change leaves the cost as it was.")]
    elif difference > 0:
        sentences = [Message("The last change adds {amount} a day.", amount=amount)]
    else:
        sentences = [Message("The last change takes off {amount} a day.", amount=amount)]
    if round(new.returns_cost) != round(old.returns_cost):
        returns = {"before": money(old.returns_cost), "after": money(new.returns_cost)}
        sentences.append(Message("Empty returns: {after} instead of {before}.", **returns))
    if worse := gravest_first(worsened(old.breaches, new.breaches)):
        sentences.append(
            Message(
                "{count:breach is|breaches are} new or worse. {title}: {first}",
                count=len(worse),
                title=title_of(worse[0]),
                first=describe(worse[0], after.network.labels.__getitem__),
            )
        )
    return Effect(sentences, bool(worse))


def _as_driven(plan: LoadPlan) -> list[Line]:
    return [line._replace(listed=None) for line in plan.lines]
