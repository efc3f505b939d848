"""What a rule declares, and what it sees of a plan."""

import math
from collections.abc import Callable, Collection, Iterable, Sized
from typing import Any, ClassVar, NamedTuple, Protocol

from hubnet_core.language import Message
from hubnet_core.rules.settings import RuleSettings
from hubnet_core.timetable import ScheduledLine

NO_LIMIT, NONE = Message("no limit"), Message("none")


class Flag(NamedTuple):
    name: str
    value: str | tuple[str, ...] | None
    """How the help writes it, which also says how it is read; or its choices; or None for on and off."""
    help: str


class Toggle(NamedTuple):
    """A row of the study of rules."""

    name: str
    label: Message
    changes: dict[str, Any]
    why_not: Message | None = None
    """If the data cannot tell its cost."""


class Breach(NamedTuple):
    kind: str
    where: tuple[str, ...]
    """A load's two ends, a line's calls, a leg or a terminal. docs/python.md lists them by kind."""
    amount: float = 1.0
    load: tuple[str, str, int] | None = None


class Transit(NamedTuple):
    """How one load travels, beside its limits."""

    load: tuple[str, str, int]
    path: tuple[str, ...]
    days: int
    km: float
    max_days: float
    max_km: float
    is_full: bool = False


class Driven(NamedTuple):
    """A plan, or a part of one."""

    transits: Collection[Transit]
    lines: Collection[tuple[str, ...]]
    """The calls of its trips, each once."""
    hubs: Collection[str]
    is_lane: Callable[[str, str], bool]
    """Whether it is listed, or generated, as the settings ask. It may still be forbidden."""
    runs: Collection[tuple[tuple[str, ...], str, int | None]] = ()
    """The calls, type and departure of every trip."""
    kept: Collection[ScheduledLine] = ()
    """The lines that must be among those."""


class Data(Protocol):
    """What rules ask of a `Network`. The command lists its flags without importing that."""

    @property
    def promises(self) -> Sized: ...
    @property
    def lane_days(self) -> Sized: ...
    @property
    def variations(self) -> object: ...
    @property
    def lines(self) -> Collection[ScheduledLine]: ...
    @property
    def has_limits(self) -> bool: ...


class Rule:
    """Each method's default suits a rule that has nothing to say there."""

    setting: ClassVar[str]
    """Its field of `RuleSettings`."""
    title: ClassVar[Message]
    flag: ClassVar[Flag | None] = None
    refusal: ClassVar[Message]
    """Of a value that it does not accept."""
    lifted: ClassVar[dict[str, Any]] = {}
    """Its setting while a sort table is priced, whose paths must stand as they are."""
    is_limit: ClassVar[bool] = False
    """Whether a lower value allows fewer plans, at the same prices. None is no limit."""

    def accepts(self, value: Any) -> bool:
        return not (self.flag and isinstance(self.flag.value, tuple)) or value in self.flag.value

    def conflicts(self, rules: RuleSettings) -> Iterable[Message]:
        """With the other settings."""
        return ()

    def shown(self, value: Any) -> object:
        """After its title."""
        return NO_LIMIT if value is None else Message("{value:,.10g}", value=value)

    def in_force(self, rules: RuleSettings, data: Data) -> Iterable[Message]:
        """A few words, for the line of rules above a plan."""
        return ()

    def assumed(self, rules: RuleSettings, data: Data) -> Iterable[Message]:
        """Sentences, for a report's assumptions."""
        return ()

    def toggles(self, rules: RuleSettings, data: Data) -> Iterable[Toggle]:
        """Off if it is in force, and on if it is not."""
        return ()

    def breaches(self, rules: RuleSettings, driven: Driven) -> Iterable[Breach]:
        return ()

    def only_restricts(self, new: RuleSettings, old: RuleSettings) -> bool:
        """Whether every plan that it allows under `new` is one under `old`, at the same cost."""
        now, was = getattr(new, self.setting), getattr(old, self.setting)
        return bool(now == was or (self.is_limit and now is not None and (was is None or now < was)))


def at_least(value: float, least: float = 0.0) -> bool:
    return math.isfinite(value) and value >= least
