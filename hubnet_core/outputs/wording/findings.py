"""What a planner should know of a load plan besides its cost: its days, its detours and how it bears up."""

from hubnet_core.language import Message
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import delivery, real_days
from hubnet_core.outputs.figures.lines import stops_text
from hubnet_core.outputs.wording.assumptions import expected_cost_text
from hubnet_core.studies.todays_routing.today import today_verdict


def not_compared(checked: Checked) -> tuple[Message, ...]:
    """Why today's routing has no price, if it was given and has none."""
    return () if checked.today else today_verdict(checked.planned)


def real_days_notes(checked: Checked) -> list[Message]:
    """One sentence, and what a reader must know to trust it."""
    replay = checked.real_days
    return [real_days.sentence(replay), *real_days.notes(replay)] if replay else []


def findings(checked: Checked) -> list[Message]:
    plan, service = checked.scenario.load_plan, checked.service
    if plan is None:
        return []
    sentences = [
        *not_compared(checked),
        stops_text(plan),
        delivery.days_text(service),
        delivery.late_text(service, delivery.lateness(plan, checked.scenario.settings.loads)),
        delivery.detours_text(service),
        expected_cost_text(plan),
        *real_days_notes(checked),
    ]
    return [sentence for sentence in sentences if sentence]
