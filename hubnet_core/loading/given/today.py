"""Today's lines with the day's freight aboard. Many steps ask for them, so the latest answers are kept."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from hubnet_core.loading.given.carrying import Carried, carry_on
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Demand, Network

_REMEMBERED = 8


@dataclass(frozen=True)
class _Asked:
    data: tuple[str, bytes]
    settings: LoadSettings
    is_daily: bool
    network: Network = field(compare=False)
    demand: Demand = field(compare=False)


def as_today_runs(settings: LoadSettings) -> LoadSettings:
    """What the planner pins for plans does not bind today's lines, and those are for the mean day."""
    return replace(settings, method="auto", kept_lines=(), kept_routes=(), as_today=False, variation=0.0)


def carried_today(
    network: Network, demand: Demand, settings: LoadSettings, is_daily: bool = False
) -> Carried:
    """On today's hubs and routing. Raises HubnetError for a line that has no price."""
    is_daily = is_daily and any(line != line.daily for line in network.lines)
    data = network.fingerprint, b"".join(column.tobytes() for column in demand.columns)
    unpriced = replace(
        as_today_runs(settings),
        late_cost=None if settings.late_cost is None else 0.0,
        handling_cost=0.0,
        stop_cost=0.0,
        returns="apart",
    )
    return _carried(_Asked(data, replace(unpriced, stops=0), is_daily, network, demand))


@lru_cache(_REMEMBERED)
def _carried(asked: _Asked) -> Carried:
    network = asked.network
    sheet = [line.daily for line in network.lines] if asked.is_daily else network.lines
    return carry_on(sheet, network, asked.demand, asked.settings, network.todays_hubs, network.routing)
