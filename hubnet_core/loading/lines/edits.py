"""What a planner might try on a sheet of lines, drawn at random. redrawing.py finds out whether it pays."""

from hubnet_core.compiled import Random, below, kernel_helper, kernel_inlined, uniform
from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.lines.drafts import (
    Draft,
    Drafts,
    call_on_the_way,
    copy_calls,
    draft_of,
    end_at,
    is_drafted,
    leave_out,
    new_draft,
    place_of,
    put,
)
from hubnet_core.loading.lines.picking import (
    FOCUS,
    linked,
    near,
    needy_trip,
    neighbour,
    on_the_way,
    some_call,
    trip_at,
)
from hubnet_core.loading.lines.schedule import Schedule
from hubnet_core.loading.lines.terms import Terms, places_of

_SECOND_CHANCE, _RETYPING_CHANCE = 0.12, 0.3
"""That another edit nearby, or another type of vehicle, goes with the first."""
_MIRRORING_CHANCE, _FOLLOWING_CHANCE = 0.55, 0.25
_RETYPE, _OPEN, _DROP, _SKIP, _CALL, _REPLACE, _HAND_ON, _SWAP, _REORDER, _SPLIT, _CROSS, _SHIFT = range(12)
_ODDS = (0.7, 1.0, 0.5, 1.0, 2.5, 1.0, 1.0, 0.6, 1.0, 1.0, 1.0, 1.0, 1.0)
"""Of each of those edits, and then of a merger."""


@kernel_helper
def draw_edits(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random) -> None:
    """Fill the drafts anew. Where returns are counted, the way back often changes with a line."""
    number, drafts.sheet[0].count = needy_trip(schedule, random, FOCUS), 0
    _edit(terms, schedule, drafts, random, number)
    if uniform(random) < _SECOND_CHANCE:
        _edit(terms, schedule, drafts, random, neighbour(terms, schedule, random, number))
    if drafts.sheet[0].count > 0 and uniform(random) < _RETYPING_CHANCE:
        drafts.trips[below(random, drafts.sheet[0].count)].kind = below(random, len(terms.types))
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        if draft.count > terms.rules[0].most_calls:
            leave_out(draft, _any_call(random, draft))
    draw = uniform(random) if terms.rules[0].counts_returns else 1.0
    for position in range(drafts.sheet[0].count):
        if draw < _MIRRORING_CHANCE:
            _mirror(schedule, drafts, random, drafts.trips[position])
        elif draw < _MIRRORING_CHANCE + _FOLLOWING_CHANCE:
            _follow_ends(terms, schedule, drafts, random, drafts.trips[position])


@kernel_helper
def _edit(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, number: int) -> None:
    draw, choice = uniform(random) * sum(_ODDS), 0
    while choice < len(_ODDS) - 1 and draw >= _ODDS[choice]:
        draw, choice = draw - _ODDS[choice], choice + 1
    if choice == _RETYPE:
        _retype_chain(terms, schedule, drafts, random, number)
    elif choice == _OPEN:
        _open_line(terms, schedule, drafts, random, number)
    else:
        _edit_calls(terms, schedule, drafts, random, number, choice)


@kernel_inlined
def _edit_calls(
    terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, number: int, choice: int
) -> None:
    draft, terminal = draft_of(schedule, drafts, number), some_call(schedule, random, number)
    if choice == _DROP:
        _hand_on_calls(terms, schedule, drafts, random, draft)
    elif choice == _SKIP:
        leave_out(draft, terminal)
    elif choice == _CALL:
        call_on_the_way(terms, random, draft, _new_call(terms, schedule, random, number))
    elif choice == _REPLACE:
        _replace_call(terms, random, draft, terminal, _new_call(terms, schedule, random, number))
    elif choice == _HAND_ON:
        _hand_on_call(terms, schedule, drafts, random, draft, terminal)
    elif choice == _SWAP:
        _swap_calls(terms, schedule, drafts, random, draft, terminal)
    elif choice == _REORDER:
        leave_out(draft, terminal)
        put(terms, draft, below(random, draft.count + 1), terminal)
    elif choice == _SPLIT:
        _split(terms, drafts, random, draft)
    elif choice == _CROSS:
        _swap_tails(terms, schedule, drafts, random, draft, terminal)
    elif choice == _SHIFT:
        _move_joint(terms, schedule, drafts, random, draft)
    else:
        _merge(terms, schedule, drafts, random, draft)


@kernel_inlined
def _any_call(random: Random, draft: Draft) -> int:
    return wide(draft.calls[below(random, draft.count)])


@kernel_helper
def _new_call(terms: Terms, schedule: Schedule, random: Random, number: int) -> int:
    """A terminal that a trip might serve: near a call, a transfer point, or an end of some heavy load."""
    terminal, draw = some_call(schedule, random, number), uniform(random)
    other = END
    if draw < 0.2:
        other = on_the_way(terms, random, terminal, some_call(schedule, random, number))
    elif draw < 0.45:
        sends = uniform(random) < 0.5
        lists = terms.sending if sends else terms.receiving
        loads = lists.loads[places_of(lists, terminal)]
        if len(loads) > 0:
            load = terms.loads[loads[int(uniform(random) ** 2 * len(loads))]]
            other = load.destination if sends else load.origin
    if other == END:
        other = terms.near[terminal, 1 + int(uniform(random) ** 2 * (terms.near.shape[1] - 1))]
    return int(other)


@kernel_inlined
def _retype_chain(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, number: int) -> None:
    """Give one type to some trips that each start where the last ends, perhaps until they come round."""
    kind, home = below(random, len(terms.types)), schedule.trips[number].calls[0]
    for _ in range(1 + below(random, 2) * below(random, 6)):
        draft_of(schedule, drafts, number).kind = kind
        trip, number = schedule.trips[number], linked(schedule, random, number, True)
        if number == END or trip.calls[trip.count - 1] == home:
            return


@kernel_inlined
def _open_line(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, number: int) -> None:
    """Between a trip's call and a terminal that it might serve, perhaps in place of that call."""
    draft, terminal = new_draft(drafts, below(random, len(terms.types))), some_call(schedule, random, number)
    put(terms, draft, wide(0), terminal)
    for _ in range(1 + below(random, 2)):
        is_own = uniform(random) < 0.4
        other = some_call(schedule, random, number) if is_own else _new_call(terms, schedule, random, number)
        if draft.count == 1:
            put(terms, draft, below(random, 2), other)
        else:
            call_on_the_way(terms, random, draft, other)
    if uniform(random) < 0.6:
        leave_out(draft_of(schedule, drafts, number), terminal)


@kernel_helper
def _hand_on_call(
    terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, draft: Draft, terminal: int
) -> None:
    other = trip_at(schedule, random, near(terms, random, terminal))
    if other == END or other == draft.number or uniform(random) < 0.3:
        other = neighbour(terms, schedule, random, draft.number)
    leave_out(draft, terminal)
    call_on_the_way(terms, random, draft_of(schedule, drafts, other), terminal)


@kernel_inlined
def _hand_on_calls(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, draft: Draft) -> None:
    """Drop a trip, and have others make some of its calls."""
    trip, share = schedule.trips[draft.number], uniform(random)
    for call in range(trip.count):
        if uniform(random) < share:
            _hand_on_call(terms, schedule, drafts, random, draft, wide(trip.calls[call]))
    draft.count = 0


@kernel_helper
def _replace_call(terms: Terms, random: Random, draft: Draft, old: int, new: int) -> None:
    call = place_of(draft, old)
    leave_out(draft, old)
    if call != END and uniform(random) < 0.5:
        put(terms, draft, call, new)
    else:
        call_on_the_way(terms, random, draft, new)


@kernel_inlined
def _swap_calls(
    terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, draft: Draft, terminal: int
) -> None:
    taken = _new_call(terms, schedule, random, draft.number)
    other = trip_at(schedule, random, taken)
    if other != END:
        _replace_call(terms, random, draft, terminal, taken)
        _replace_call(terms, random, draft_of(schedule, drafts, other), taken, terminal)


@kernel_inlined
def _split(terms: Terms, drafts: Drafts, random: Random, draft: Draft) -> None:
    """A new trip makes the later calls. It starts where the first now ends, or both keep one of its ends."""
    if draft.count > 2:
        rest, cut, draw = new_draft(drafts, draft.kind), 1 + below(random, draft.count - 2), below(random, 3)
        last = wide(draft.calls[draft.count - 1])
        for call in range(cut, draft.count):
            put(terms, rest, rest.count, wide(draft.calls[call]))
        draft.count = cut + 1
        if draw == 1:
            end_at(terms, rest, wide(draft.calls[0]), False, True)
        elif draw == 2:
            end_at(terms, draft, last, True, True)
        if uniform(random) < 0.5:
            draft.kind = rest.kind = below(random, len(terms.types))


@kernel_inlined
def _swap_tails(
    terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, draft: Draft, terminal: int
) -> None:
    """Two trips that call at or near one terminal exchange their later calls."""
    meeting = near(terms, random, terminal)
    number = trip_at(schedule, random, meeting)
    if number == END or is_drafted(drafts, number) or place_of(draft, terminal) == END:
        return
    one, two, other = schedule.trips[draft.number], schedule.trips[number], draft_of(schedule, drafts, number)
    cut, other_cut = place_of(draft, terminal) + 1, place_of(other, meeting) + 1
    if meeting != terminal:
        cut, other_cut = cut - below(random, 2), other_cut - below(random, 2)
    draft.count, other.count = cut, other_cut
    for call in range(other_cut, two.count):
        put(terms, draft, draft.count, wide(two.calls[call]))
    for call in range(cut, one.count):
        put(terms, other, other.count, wide(one.calls[call]))
    if uniform(random) < 0.3:
        draft.kind, other.kind = other.kind, draft.kind


@kernel_inlined
def _move_joint(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, draft: Draft) -> None:
    """Of a vehicle's two trips in a row, the first ends and the second starts a call sooner or later."""
    number = linked(schedule, random, draft.number, True)
    if number != END and draft.count > 1 and not is_drafted(drafts, number):
        later, is_sooner = draft_of(schedule, drafts, number), uniform(random) < 0.5
        joint = wide(draft.calls[draft.count - 2] if is_sooner else later.calls[1])
        end_at(terms, draft, joint, True, is_sooner)
        end_at(terms, later, joint, False, not is_sooner)


@kernel_inlined
def _merge(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, draft: Draft) -> None:
    """A trip nearby makes all this one's calls, perhaps with another vehicle."""
    number = neighbour(terms, schedule, random, draft.number)
    if number != draft.number:
        other = draft_of(schedule, drafts, number)
        for call in range(draft.count):
            call_on_the_way(terms, random, other, wide(draft.calls[call]))
        if uniform(random) < 0.5:
            other.kind = below(random, len(terms.types))
        draft.count = 0


@kernel_inlined
def _mirror(schedule: Schedule, drafts: Drafts, random: Random, draft: Draft) -> None:
    """Draw a trip's way back as the same line, the other way round."""
    number = END if draft.number == END else linked(schedule, random, draft.number, uniform(random) < 0.5)
    if draft.number == END or (number != END and not is_drafted(drafts, number)):
        back = new_draft(drafts, draft.kind)
        back.number = number
        copy_calls(draft, back, True)


@kernel_inlined
def _follow_ends(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random, draft: Draft) -> None:
    """Have the vehicle's trips before and after a changed one still meet it, or each other."""
    if draft.number == END:
        return
    trip, side = schedule.trips[draft.number], below(random, 2)
    for turn in range(1 if draft.count < 2 else 2):
        follows = turn == side
        old = trip.calls[trip.count - 1 if follows else 0]
        if draft.count < 2:
            new = wide(trip.calls[0 if follows else trip.count - 1])
        else:
            new = wide(draft.calls[draft.count - 1 if follows else 0])
        number = END if new == old else linked(schedule, random, draft.number, follows)
        if number != END and not is_drafted(drafts, number):
            end_at(terms, draft_of(schedule, drafts, number), new, not follows, uniform(random) < 0.5)
