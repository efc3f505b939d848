"""What one edit did to a plan's cost and breaches."""

from typing import NamedTuple

from hubnet_core.language import Message, money
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.breaches import describe, gravest_first, title_of, worsened


class Effect(NamedTuple):
    sentences: list[Message]
    is_worse: bool
    """Whether it adds a breach, or worsens one."""


def effect_of(before: Scenario, after: Scenario) -> Effect | None:
    """None unless both have a plan that is up to date, and its trips or loads have changed."""
    old, new = before.load_plan, after.load_plan
    if (
        old is None
        or new is None
        or not (before.loads_current and after.loads_current)
        or old.lines == new.lines
    ):
        return None
    difference = round((after.total_cost or 0.0) - (before.total_cost or 0.0), 2)
    amount = money(abs(difference), cents=True)
    if not difference:
        sentences = [Message("The last change leaves the cost as it was.")]
    elif difference > 0:
        sentences = [Message("The last change adds {amount} a day.", amount=amount)]
    else:
        sentences = [Message("The last change takes off {amount} a day.", amount=amount)]
    if worse := gravest_first(worsened(old.breaches, new.breaches)):
        sentences.append(
            Message(
                "Breaches that are new or worse: {count:,}. {title}: {first}",
                count=len(worse),
                title=title_of(worse[0]),
                first=describe(worse[0], after.network.labels.__getitem__),
            )
        )
    return Effect(sentences, bool(worse))
