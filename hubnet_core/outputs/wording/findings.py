"""What a planner should know of a load plan besides its cost: its days, its detours and how it bears up."""

from hubnet_core.language import Message, Translator
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import delivery, money, real_days, week
from hubnet_core.outputs.figures.lines import stops_text
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.assumptions import expected_cost_text, prominent_warnings
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.breaches import standing
from hubnet_core.studies.outcome import lateness
from hubnet_core.studies.todays_routing.today import today_verdict


def not_compared(checked: Checked) -> tuple[Message, ...]:
    """Why today's lines or routing have no price, if they were given and have none."""
    return () if checked.today else today_verdict(checked.planned)


def opening_warnings(scenario: Scenario, t: Translator) -> list[str]:
    """What a document says first: also that its plan was edited, and what that breaks."""
    given = " ".join(map(t, standing(scenario.load_plan)))
    return [*map(t, prominent_warnings(scenario)), *filter(None, [given])]


def real_days_notes(checked: Checked) -> list[Message]:
    """One sentence, and what a reader must know to trust it."""
    replay = checked.real_days
    return [real_days.sentence(replay), *real_days.notes(replay)] if replay else []


def week_notes(checked: Checked) -> list[Message]:
    """How its timetable does over the month, and then what to know of that. Nothing if it is not run."""
    scenario, run = checked.planned, checked.timetable_run
    if run is None:
        return []
    return [
        week.headline(scenario, run),
        *week.beside_earlier(scenario),
        *week.warnings(run),
        *week.notes(scenario, run),
    ]


def _money(checked: Checked) -> list[Message | None]:
    costs, names = checked.costs, Names(checked.scenario.network)
    return [money.sentence(costs, names), *money.cautions(costs)] if costs else []


def findings(checked: Checked) -> list[Message]:
    plan, service = checked.scenario.load_plan, checked.service
    if plan is None:
        return []
    sentences = [
        *not_compared(checked),
        stops_text(plan),
        delivery.days_text(service),
        delivery.late_text(service, lateness(plan, checked.scenario.settings.loads)),
        delivery.detours_text(service),
        expected_cost_text(plan),
        *real_days_notes(checked),
        *(() if checked.week else week_notes(checked)),
        *_money(checked),
    ]
    return [sentence for sentence in sentences if sentence]
