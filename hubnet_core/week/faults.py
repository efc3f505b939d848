"""What is wrong with a week."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.capacities import capacities_of
from hubnet_core.loading.costs import why_unpriced
from hubnet_core.network import Network
from hubnet_core.timetable import Week
from hubnet_core.week.roster import service_of
from hubnet_core.week.running import WeekRun


def require_runnable(week: Week, network: Network) -> None:
    """Raises HubnetError for a line that has no time or no price, and for a ride that no line gives."""
    for line in week.lines:
        untimed = Message("Under the clock it needs a departure time.") if line.departs is None else None
        if fault := line.fault or why_unpriced(network, line.vehicle_type, line.calls) or untimed:
            raise HubnetError(Message("Line {line}: {fault}", line=line.label, fault=fault))
    served = {ride for line in week.lines for ride in service_of(line).rides}
    for start, end in (ride for path in week.paths for ride in pairwise(path) if ride not in served):
        raise HubnetError(
            Message(
                "No line would take the freight from {start} to {end}. Add one, or reroute it first.",
                start=network.terminal(start).label,
                end=network.terminal(end).label,
            )
        )


def breaches(run: WeekRun) -> Iterator[Message]:
    """Of the kept lines and the limits on vehicles. A search returns no week that has any."""
    network, settings, lines = run.course.network, run.course.settings, run.week.lines
    limits = capacities_of(network, settings)
    for name, available in limits.vehicles.items():
        if run.needed[name] > available:
            values = {"type": name, "needed": run.needed[name], "available": available}
            yield Message("The week needs {needed:,} × {type}, and there are {available:,}.", **values)
    for line in lines:
        if network.fleet[line.vehicle_type].capacity_kg > limits.gate(line.calls):
            yield Message("The vehicle of {line} is too large for one of its terminals.", line=line.label)
    if run.stranded:
        yield Message(
            "Each week, {count:empty vehicle has|empty vehicles have} no allowed road back.",
            count=run.stranded,
        )
    running = Counter[tuple[object, ...]]()
    for line in lines:
        for day in line.weekdays:
            running.update(
                {(line.calls, line.vehicle_type, day, at): line.vehicles for at in (None, line.departs)}
            )
    for kept in (*(line for line in network.lines if line.keep), *settings.kept_lines):
        keys = [(kept.calls, kept.vehicle_type, day, kept.departs) for day in kept.weekdays]
        running.subtract(dict.fromkeys(keys, kept.vehicles))
        if any(running[key] < 0 for key in keys):
            yield Message("The kept line {line} does not run.", line=kept.label)
