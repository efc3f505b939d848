"""What --week adds to a command."""

from argparse import Namespace
from collections.abc import Iterator

from hubnet_core.language import Translator
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import week as wording
from hubnet_core.outputs.wording.findings import week_notes
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.search import Search
from hubnet_core.studies.week.planning import plan_week


def planned(
    scenario: Scenario, search: Search, args: Namespace, earlier: EarlierPlan | None = None
) -> Scenario:
    on_time = None if args.on_time is None else args.on_time / 100
    return plan_week(scenario, search, on_time, earlier, vars(args).get("change_cost"))


def result_lines(checked: Checked, t: Translator) -> Iterator[tuple[str, str]]:
    if did := wording.how_it_did(checked.planned, checked.earlier):
        yield "Earlier lines", " ".join(map(t, did))
    if said := week_notes(checked):
        yield "Week" if checked.week else "On real days", " ".join(map(t, said))
    if checked.week:
        yield "", f"See {wording.FOLDER}/lines.csv. The figures below are for the mean day."
