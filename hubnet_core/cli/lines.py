"""hubnet price, and what the other commands print about lines."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from hubnet_core.cli import session
from hubnet_core.cli.progress import compiling_told
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.studies.lines import breaches
from hubnet_core.studies.lines.best_changes import BestLineChanges
from hubnet_core.studies.lines.differences import LineChange
from hubnet_core.studies.lines.today import price_lines_as_given
from hubnet_core.studies.week.edits import as_week

_MOST_PRINTED = 10


def run_price(args: Namespace) -> None:
    scenario = session.read_scenario(args)
    if scenario.settings.loads.variation:
        session.tell("note: lines are priced for the mean day, so --variation is not used.")
    with compiling_told():
        scenario = price_lines_as_given(scenario)
        scenario = as_week(scenario) if args.week else scenario
    session.deliver(scenario, args)
    if scenario.load_plan:
        session.print_lines(_breach_lines(scenario.load_plan))


def _breach_lines(plan: LoadPlan) -> Iterator[tuple[str, str]]:
    for number, breach in enumerate(breaches.gravest_first(plan.breaches)[:_MOST_PRINTED]):
        yield "" if number else "Breaches", f"{breach.kind}: {breaches.describe(breach)}"
    if (more := len(plan.breaches) - _MOST_PRINTED) > 0:
        yield "", f"and {more:,} more. See breaches.csv."


def print_line_changes(changes: Sequence[LineChange]) -> None:
    lines = [("Line changes", f"{len(changes):,}")]
    lines += [("", str(change.describe())) for change in changes[:_MOST_PRINTED]]
    if (more := len(changes) - _MOST_PRINTED) > 0:
        lines.append(("", f"and {more:,} more. See line_changes.csv."))
    session.print_lines(lines)


def print_best_changes(study: BestLineChanges, t: Translator) -> None:
    steps = (
        (f"Change {number}", f"{' '.join(map(t, step.describe()))} It saves {step.saving:,.2f} per day.")
        for number, step in enumerate(study.steps, start=1)
    )
    session.print_lines([("Best changes", " ".join(map(t, study.verdict))), *steps])
