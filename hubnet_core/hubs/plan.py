"""What the hub stage is asked, and what it answers."""

from dataclasses import dataclass
from typing import Literal, get_args

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.network import is_amount
from hubnet_core.search import Bounded

HubMethod = Literal["auto", "exact", "hubts", "msts1", "msts2", "msts3", "mip"]
HUB_METHODS: tuple[HubMethod, ...] = get_args(HubMethod)


@dataclass(frozen=True)
class HubSettings:
    method: HubMethod = "auto"
    alpha: float | None = None
    """Factor on freight between hubs. None: the largest vehicle's rate over the smallest's."""
    chi: float = 1.0
    """Factor on collection, from a terminal to its hub."""
    delta: float = 1.0
    """Factor on distribution, from a hub to a terminal."""
    rate: float | None = None
    """Cost per kg and km. None: that of the smallest vehicle when full."""
    hub_cost: float = 500.0
    """Assumed cost per dispatch day of a hub whose terminal has no fixed_cost."""
    hub_count: int | None = None
    open: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    hub_probability: float | None = None
    """Of msts1: each terminal's chance to be drawn as a hub. None: one that suits the network's size."""
    probability_floor: float = 0.5
    """Of msts3: a terminal keeps at least this share of the chance that msts2 gives it."""

    def __post_init__(self) -> None:
        require(self.method in HUB_METHODS, Message("There is no method {method}.", method=self.method))
        for name in ("alpha", "chi", "delta", "rate", "hub_cost"):
            value = getattr(self, name)
            require(
                value is None or is_amount(value), Message("{setting} must be zero or more.", setting=name)
            )
        require(
            self.hub_count is None or self.hub_count >= 1, Message("The number of hubs must be at least 1.")
        )
        require(
            self.hub_probability is None or 0 < self.hub_probability <= 1,
            Message("The hub probability must be above 0 and at most 1."),
        )
        require(0 <= self.probability_floor <= 1, Message("The probability floor must be from 0 to 1."))


@dataclass(frozen=True)
class HubPlan(Bounded):
    """Each terminal's hub, and the model's cost of that for one dispatch day."""

    allocation: tuple[tuple[str, str], ...]
    """(terminal, its hub), in the network's order."""
    collection_cost: float
    transfer_cost: float
    distribution_cost: float
    fixed_cost: float
    lower_bound: float | None
    method: str
    solve_seconds: float

    @property
    def hubs(self) -> tuple[str, ...]:
        return tuple(terminal for terminal, hub in self.allocation if terminal == hub)

    @property
    def cost(self) -> float:
        return self.collection_cost + self.transfer_cost + self.distribution_cost + self.fixed_cost
