"""The value that each rule has. `LoadSettings` is these, once the rules have accepted them."""

from dataclasses import dataclass
from typing import Literal

from hubnet_core.timetable import HOUR, ScheduledLine

LoadMethod = Literal["auto", "tabu", "mip"]
Returns = Literal["apart", "counted"]


@dataclass(frozen=True)
class RuleSettings:
    method: LoadMethod = "auto"
    lanes: Literal["generated", "listed"] = "generated"
    transfer_at: Literal["hubs", "any"] = "hubs"
    max_transfers: int | None = 2
    handling_cost: float = 0.0
    """Per tonne, at each transfer."""
    forbidden_lanes: tuple[tuple[str, str], ...] = ()
    """Directed (from, to) pairs that no vehicle may drive."""
    split_above: float | None = None
    """The kg of a heavy load's full parts. None, or more than any vehicle holds: the largest vehicle's."""
    optional_types: tuple[str, ...] = ()
    """Vehicle types that may be used, but have no say in how loads are split."""
    returns: Returns = "apart"
    """Whether bringing empty vehicles back is part of the cost, and so shapes the plan."""
    km_per_day: float = 700.0
    """A ride takes its km over this, in whole days, unless the network lists its days."""
    extra_days: int | None = None
    """A pair with no promise may take this many days more than a direct trip. None: any number."""
    max_detour: float | None = None
    """A load travels at most this many times its direct km."""
    one_next_stop: bool = False
    """At each terminal, all freight for one destination is loaded for the same next terminal."""
    variation: float | Literal["auto"] = 0.0
    """Above zero, plan for the least expected cost when each load varies with this coefficient of variation.

    "auto" takes each load's from the network's dated freight.
    """
    stops: int = 0
    """How many terminals a trip may call at between its ends, to drop and collect."""
    stop_cost: float = 0.0
    kept_lines: tuple[ScheduledLine, ...] = ()
    """Every plan runs them, beside those of today's lines that are marked keep."""
    kept_routes: tuple[tuple[str, str, str], ...] = ()
    """(terminal, destination, next): rows of a sort table that every plan follows."""
    clock: bool = False
    """Whether trips leave at a time of day. The next six settings apply only then."""
    ready: int = 20 * HOUR
    arrive_by: int = 7 * HOUR
    sort_hours: float = 2.0
    """These three are for the terminals that have none of their own. Times are minutes after midnight."""
    speed: float = 60.0
    """In km/h, where the network lists no hours."""
    stop_hours: float = 0.5
    shift_hours: float = 10.0
    """A driver's work between two rests."""
    late_cost: float | None = None
    """Per tonne and day late. It steers the search, and is no part of a plan's cost. None: promises hold."""
    as_today: bool = False
    """Whether a pair that today's lines deliver late may take as long as they do."""
    packing: Literal["search", "swap"] = "search"
    """How a lane's loads are put into vehicles: by backtracking, or by the thesis's swap tabu."""
    turn_hours: float = 2.0
    """Under the clock, from one trip's end until its vehicle can start another, or an empty move."""
    limits: bool = True
    """Whether plans keep the data's limits on vehicles and docks, if it has any."""

    @property
    def packs_by_swaps(self) -> bool:
        return self.packing == "swap"
