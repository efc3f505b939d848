"""A line as the planner types it."""

from hubnet_core.errors import HubnetError, require
from hubnet_core.inputs.report import quoted
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.times import parse_time, parse_weekdays
from hubnet_core.inputs.values.calls import split_calls
from hubnet_core.language import Message
from hubnet_core.network import Network
from hubnet_core.timetable import ScheduledLine


def typed_line(
    network: Network, calls: str, vehicle_type: str, vehicles: int = 1, departs: str = "", weekdays: str = ""
) -> ScheduledLine:
    """Terminals go by id or by name. Raises HubnetError, which names the text that is at fault."""
    directory, departs = Directory(network.terminals), departs.strip()
    ids = tuple(_terminal(text, directory) for text in split_calls(calls.strip(), directory))
    time, days = parse_time(departs) if departs else None, parse_weekdays(weekdays.strip())
    require(
        time is not None or not departs,
        Message("{text} is not a time of day. Write it as 22:30.", text=quoted(departs)),
    )
    if days is None:
        raise HubnetError(
            Message(
                "{text} does not say which weekdays. Write them as Mon to Fri, or Mon/Wed/Fri.",
                text=quoted(weekdays),
            )
        )
    line = ScheduledLine("", ids, vehicle_type, vehicles, time, days)
    if fault := line.fault:
        raise HubnetError(fault)
    return line


def _terminal(text: str, directory: Directory) -> str:
    if len(fits := directory.candidates(text)) != 1:
        raise HubnetError(
            Message(
                "{text} does not name one terminal. Write the calls by their codes, as {example}.",
                text=quoted(text),
                example=" > ".join(terminal.id for terminal in directory.terminals[:3]),
            )
        )
    return directory.terminals[min(fits)].id
