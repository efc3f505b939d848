"""Trips as a move would draw them. Nothing in the schedule changes until they have been priced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.compiled import Random, Records, below, kernel_helper, kernel_inlined, records, uniform
from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.lines.schedule import MOST_DRAFTS, PerCall, Schedule
from hubnet_core.loading.lines.terms import Terms
from hubnet_core.loading.lines.trials import detour

_ANY_PLACE_CHANCE = 0.15
"""That a new call goes anywhere, and not where it adds the fewest km."""
_SLOTS = 2**17


class Draft:
    number: int
    """Of the trip, or END for a new one."""
    kind: int
    count: int
    """Of its calls. With fewer than two, the trip is dropped."""
    calls: PerCall


class Sheet:
    count: int
    """Of the drafts in use."""
    slot: int
    """In `Drafts.failures`, of those that were last tried."""
    fades_at: int
    """The move at which failures are next halved."""


class Drafts(NamedTuple):
    trips: Records[Draft]
    """The one after MOST_DRAFTS takes whatever does not fit, which spoils the move."""
    sheet: Records[Sheet]
    """A single one."""
    failures: NDArray[np.float32]
    """By a hash of a move's drafts: how often they were tried in vain of late."""


def new_drafts() -> Drafts:
    return Drafts(records(Draft, MOST_DRAFTS + 1), records(Sheet, 1), np.zeros(_SLOTS, np.float32))


@kernel_inlined
def is_drafted(drafts: Drafts, number: int) -> bool:
    for position in range(drafts.sheet[0].count):  # noqa: SIM110
        if drafts.trips[position].number == number:
            return True
    return False


@kernel_helper
def new_draft(drafts: Drafts, kind: int) -> Draft:
    """With no calls."""
    draft = drafts.trips[min(drafts.sheet[0].count, MOST_DRAFTS)]
    drafts.sheet[0].count = min(drafts.sheet[0].count, MOST_DRAFTS) + 1
    draft.number, draft.kind, draft.count = END, kind, 0
    return draft


@kernel_helper
def draft_of(schedule: Schedule, drafts: Drafts, number: int) -> Draft:
    """A trip's draft, which starts as a copy of it."""
    for position in range(drafts.sheet[0].count):
        if drafts.trips[position].number == number:
            return drafts.trips[position]
    trip = schedule.trips[number]
    draft = new_draft(drafts, trip.kind)
    draft.number, draft.count = number, trip.count
    for call in range(trip.count):
        draft.calls[call] = trip.calls[call]
    return draft


@kernel_inlined
def place_of(draft: Draft, terminal: int) -> int:
    """END if it does not call there."""
    for call in range(draft.count):
        if draft.calls[call] == terminal:
            return call
    return int(END)


@kernel_helper
def leave_out(draft: Draft, terminal: int) -> None:
    call = place_of(draft, terminal)
    if call != END:
        draft.count -= 1
        for later in range(call, draft.count):
            draft.calls[later] = draft.calls[later + 1]


@kernel_helper
def put(terms: Terms, draft: Draft, call: int, terminal: int) -> None:
    """Call at a terminal, at this place. A draft may have one call too many; after that, nothing is added."""
    if draft.count <= terms.rules[0].most_calls and place_of(draft, terminal) == END:
        for later in range(draft.count, call, -1):
            draft.calls[later] = draft.calls[later - 1]
        draft.calls[call] = terminal
        draft.count += 1


@kernel_helper
def call_on_the_way(terms: Terms, random: Random, draft: Draft, terminal: int) -> None:
    best, least = below(random, draft.count + 1), np.inf
    for call in range(draft.count + 1 if draft.count > 0 and uniform(random) > _ANY_PLACE_CHANCE else 0):
        before = END if call == 0 else wide(draft.calls[call - 1])
        km = detour(terms, before, terminal, END if call == draft.count else wide(draft.calls[call]))
        if km < least:
            best, least = call, km
    put(terms, draft, best, terminal)


@kernel_helper
def end_at(terms: Terms, draft: Draft, terminal: int, is_last: bool, replaces: bool) -> None:
    """Make a terminal the draft's last call, or its first. It `replaces` the old one, or comes beyond it."""
    old = wide(draft.calls[draft.count - 1 if is_last else 0]) if draft.count > 0 else terminal
    leave_out(draft, terminal)
    if replaces or draft.count >= terms.rules[0].most_calls:
        leave_out(draft, old)
    put(terms, draft, draft.count if is_last else wide(0), terminal)


@kernel_helper
def copy_calls(source: Draft, target: Draft, backwards: bool) -> None:
    target.count = source.count
    for call in range(source.count):
        target.calls[call] = source.calls[source.count - 1 - call if backwards else call]


@kernel_inlined
def km_of(terms: Terms, draft: Draft) -> float:
    km = 0.0
    for call in range(1, draft.count):
        km += terms.km[draft.calls[call - 1], draft.calls[call]]
    return km
