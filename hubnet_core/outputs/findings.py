"""What opens the report and the workbook: the headline, and then what a planner should know of the plan."""

from collections.abc import Iterator

from hubnet_core.language import Message
from hubnet_core.outputs import delivery, real_days
from hubnet_core.outputs.assumptions import expected_cost_text
from hubnet_core.outputs.conclusion import conclusion
from hubnet_core.outputs.current import Checked
from hubnet_core.studies.today import today_verdict


def headline(checked: Checked) -> Iterator[Message]:
    """Cost, vehicles and days against today's routing, where that is known, and then the conclusion."""
    if checked.today:
        yield checked.today.headline
    yield from conclusion(checked)


def today_notes(checked: Checked) -> tuple[Message, ...]:
    """On the comparison, or on why a routing that was given has none."""
    return checked.today.notes if checked.today else today_verdict(checked.planned)


def real_days_notes(checked: Checked) -> list[Message]:
    """One sentence, and what a reader must know to trust it."""
    replay = checked.real_days
    return [real_days.sentence(replay), *real_days.notes(replay)] if replay else []


def findings(checked: Checked) -> list[Message]:
    plan, service = checked.scenario.load_plan, checked.service
    if plan is None:
        return []
    sentences = [
        *today_notes(checked),
        delivery.days_text(service),
        delivery.late_text(service),
        delivery.detours_text(service),
        expected_cost_text(plan),
        *real_days_notes(checked),
    ]
    return [sentence for sentence in sentences if sentence]
