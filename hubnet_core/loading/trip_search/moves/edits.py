"""What a planner might try on a sheet of lines, drawn at random. redrawing.py finds out whether it pays."""

from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.trip_search.data import TripData, places_of
from hubnet_core.loading.trip_search.moves.new_lines import (
    NewLine,
    NewLines,
    blank_line,
    call_on_the_way,
    copy_calls,
    end_at,
    has_line,
    leave_out,
    line_of,
    place_of,
    put,
)
from hubnet_core.loading.trip_search.moves.picking import (
    FOCUS,
    linked,
    near,
    needy_trip,
    neighbour,
    on_the_way,
    some_call,
    trip_at,
)
from hubnet_core.loading.trip_search.trip_plan import TripPlan
from hubnet_core.system.compiled import Random, below, kernel_helper, kernel_inlined, uniform

_SECOND_CHANCE, _RETYPING_CHANCE = 0.12, 0.3
"""That another edit nearby, or another type of vehicle, goes with the first."""
_MIRRORING_CHANCE, _FOLLOWING_CHANCE = 0.55, 0.25
_YIELDING_CHANCE = 0.25
"""That another trip gives up its type, for a line that takes one of which none is to spare."""
_RETYPE, _OPEN, _DROP, _SKIP, _CALL, _REPLACE, _HAND_ON, _SWAP, _REORDER, _SPLIT, _CROSS, _SHIFT = range(12)
_ODDS = (0.7, 1.0, 0.5, 1.0, 2.5, 1.0, 1.0, 0.6, 1.0, 1.0, 1.0, 1.0, 1.0)
"""Of each of those edits, and then of a merger."""


@kernel_helper
def draw_edits(data: TripData, plan: TripPlan, lines: NewLines, random: Random) -> None:
    """Draw the new lines. Where returns are counted, the way back often changes with a line."""
    number, lines.sheet[0].count = needy_trip(plan, random, FOCUS), 0
    _edit(data, plan, lines, random, number)
    if uniform(random) < _SECOND_CHANCE:
        _edit(data, plan, lines, random, neighbour(data, plan, random, number))
    if lines.sheet[0].count > 0 and uniform(random) < _RETYPING_CHANCE:
        lines.trips[below(random, lines.sheet[0].count)].kind = below(random, len(data.types))
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        if line.count > data.rules[0].most_calls:
            leave_out(line, _any_call(random, line))
    draw = uniform(random) if data.rules[0].counts_returns else 1.0
    for position in range(lines.sheet[0].count):
        if draw < _MIRRORING_CHANCE:
            _mirror(plan, lines, random, lines.trips[position])
        elif draw < _MIRRORING_CHANCE + _FOLLOWING_CHANCE:
            _follow_ends(data, plan, lines, random, lines.trips[position])
    if data.rules[0].has_fleet and lines.sheet[0].count > 0 and uniform(random) < _YIELDING_CHANCE:
        _yield_type(data, plan, lines, random, lines.trips[below(random, lines.sheet[0].count)])


@kernel_inlined
def _yield_type(data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine) -> None:
    is_taken = line.number == END or plan.trips[line.number].kind != line.kind
    is_scarce = plan.fleet[line.kind].needed >= data.types[line.kind].available
    trips = plan.tally[0].trips
    first = below(random, trips)
    for step in range(trips if is_taken and is_scarce else 0):
        number = int(plan.in_use[(first + step) % trips])
        if plan.trips[number].kind == line.kind and not has_line(lines, number):
            _retype_chain(data, plan, lines, random, number)
            return


@kernel_helper
def _edit(data: TripData, plan: TripPlan, lines: NewLines, random: Random, number: int) -> None:
    draw, choice = uniform(random) * sum(_ODDS), 0
    while choice < len(_ODDS) - 1 and draw >= _ODDS[choice]:
        draw, choice = draw - _ODDS[choice], choice + 1
    if choice == _RETYPE:
        _retype_chain(data, plan, lines, random, number)
    elif choice == _OPEN:
        _open_line(data, plan, lines, random, number)
    else:
        _edit_calls(data, plan, lines, random, number, choice)


@kernel_inlined
def _edit_calls(
    data: TripData, plan: TripPlan, lines: NewLines, random: Random, number: int, choice: int
) -> None:
    line, terminal = line_of(plan, lines, number), some_call(plan, random, number)
    if choice == _DROP:
        _hand_on_calls(data, plan, lines, random, line)
    elif choice == _SKIP:
        leave_out(line, terminal)
    elif choice == _CALL:
        call_on_the_way(data, random, line, _new_call(data, plan, random, number))
    elif choice == _REPLACE:
        _replace_call(data, random, line, terminal, _new_call(data, plan, random, number))
    elif choice == _HAND_ON:
        _hand_on_call(data, plan, lines, random, line, terminal)
    elif choice == _SWAP:
        _swap_calls(data, plan, lines, random, line, terminal)
    elif choice == _REORDER:
        leave_out(line, terminal)
        put(data, line, below(random, line.count + 1), terminal)
    elif choice == _SPLIT:
        _split(data, lines, random, line)
    elif choice == _CROSS:
        _swap_tails(data, plan, lines, random, line, terminal)
    elif choice == _SHIFT:
        _move_joint(data, plan, lines, random, line)
    else:
        _merge(data, plan, lines, random, line)


@kernel_inlined
def _any_call(random: Random, line: NewLine) -> int:
    return wide(line.calls[below(random, line.count)])


@kernel_helper
def _new_call(data: TripData, plan: TripPlan, random: Random, number: int) -> int:
    """A terminal that a trip might serve: near a call, a transfer point, or an end of some heavy load."""
    terminal, draw = some_call(plan, random, number), uniform(random)
    other = END
    if draw < 0.2:
        other = on_the_way(data, random, terminal, some_call(plan, random, number))
    elif draw < 0.45:
        sends = uniform(random) < 0.5
        lists = data.sending if sends else data.receiving
        loads = lists.loads[places_of(lists, terminal)]
        if len(loads) > 0:
            load = data.loads[loads[int(uniform(random) ** 2 * len(loads))]]
            other = load.destination if sends else load.origin
    if other == END:
        other = data.near[terminal, 1 + int(uniform(random) ** 2 * (data.near.shape[1] - 1))]
    return int(other)


@kernel_inlined
def _retype_chain(data: TripData, plan: TripPlan, lines: NewLines, random: Random, number: int) -> None:
    """Give one type to some trips that each start where the last ends, perhaps until they come round."""
    kind, home = below(random, len(data.types)), plan.trips[number].calls[0]
    for _ in range(1 + below(random, 2) * below(random, 6)):
        line_of(plan, lines, number).kind = kind
        trip, number = plan.trips[number], linked(plan, random, number, True)
        if number == END or trip.calls[trip.count - 1] == home:
            return


@kernel_inlined
def _open_line(data: TripData, plan: TripPlan, lines: NewLines, random: Random, number: int) -> None:
    """Between a trip's call and a terminal that it might serve, perhaps in place of that call."""
    line, terminal = blank_line(lines, below(random, len(data.types))), some_call(plan, random, number)
    put(data, line, wide(0), terminal)
    for _ in range(1 + below(random, 2)):
        is_own = uniform(random) < 0.4
        other = some_call(plan, random, number) if is_own else _new_call(data, plan, random, number)
        if line.count == 1:
            put(data, line, below(random, 2), other)
        else:
            call_on_the_way(data, random, line, other)
    if uniform(random) < 0.6:
        leave_out(line_of(plan, lines, number), terminal)


@kernel_helper
def _hand_on_call(
    data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine, terminal: int
) -> None:
    other = trip_at(plan, random, near(data, random, terminal))
    if other == END or other == line.number or uniform(random) < 0.3:
        other = neighbour(data, plan, random, line.number)
    leave_out(line, terminal)
    call_on_the_way(data, random, line_of(plan, lines, other), terminal)


@kernel_inlined
def _hand_on_calls(data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine) -> None:
    """Drop a trip, and have others make some of its calls."""
    trip, share = plan.trips[line.number], uniform(random)
    for call in range(trip.count):
        if uniform(random) < share:
            _hand_on_call(data, plan, lines, random, line, wide(trip.calls[call]))
    line.count = 0


@kernel_helper
def _replace_call(data: TripData, random: Random, line: NewLine, old: int, new: int) -> None:
    call = place_of(line, old)
    leave_out(line, old)
    if call != END and uniform(random) < 0.5:
        put(data, line, call, new)
    else:
        call_on_the_way(data, random, line, new)


@kernel_inlined
def _swap_calls(
    data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine, terminal: int
) -> None:
    taken = _new_call(data, plan, random, line.number)
    other = trip_at(plan, random, taken)
    if other != END:
        _replace_call(data, random, line, terminal, taken)
        _replace_call(data, random, line_of(plan, lines, other), taken, terminal)


@kernel_inlined
def _split(data: TripData, lines: NewLines, random: Random, line: NewLine) -> None:
    """A new trip makes the later calls. It starts where the first now ends, or both keep one of its ends."""
    if line.count > 2:
        rest, cut, draw = blank_line(lines, line.kind), 1 + below(random, line.count - 2), below(random, 3)
        last = wide(line.calls[line.count - 1])
        for call in range(cut, line.count):
            put(data, rest, rest.count, wide(line.calls[call]))
        line.count = cut + 1
        if draw == 1:
            end_at(data, rest, wide(line.calls[0]), False, True)
        elif draw == 2:
            end_at(data, line, last, True, True)
        if uniform(random) < 0.5:
            line.kind = rest.kind = below(random, len(data.types))


@kernel_inlined
def _swap_tails(
    data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine, terminal: int
) -> None:
    """Two trips that call at or near one terminal exchange their later calls."""
    meeting = near(data, random, terminal)
    number = trip_at(plan, random, meeting)
    if number == END or has_line(lines, number) or place_of(line, terminal) == END:
        return
    one, two, other = plan.trips[line.number], plan.trips[number], line_of(plan, lines, number)
    cut, other_cut = place_of(line, terminal) + 1, place_of(other, meeting) + 1
    if meeting != terminal:
        cut, other_cut = cut - below(random, 2), other_cut - below(random, 2)
    line.count, other.count = cut, other_cut
    for call in range(other_cut, two.count):
        put(data, line, line.count, wide(two.calls[call]))
    for call in range(cut, one.count):
        put(data, other, other.count, wide(one.calls[call]))
    if uniform(random) < 0.3:
        line.kind, other.kind = other.kind, line.kind


@kernel_inlined
def _move_joint(data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine) -> None:
    """Of a vehicle's two trips in a row, the first ends and the second starts a call sooner or later."""
    number = linked(plan, random, line.number, True)
    if number != END and line.count > 1 and not has_line(lines, number):
        later, is_sooner = line_of(plan, lines, number), uniform(random) < 0.5
        joint = wide(line.calls[line.count - 2] if is_sooner else later.calls[1])
        end_at(data, line, joint, True, is_sooner)
        end_at(data, later, joint, False, not is_sooner)


@kernel_inlined
def _merge(data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine) -> None:
    """A trip nearby makes all this one's calls, perhaps with another vehicle."""
    number = neighbour(data, plan, random, line.number)
    if number != line.number:
        other = line_of(plan, lines, number)
        for call in range(line.count):
            call_on_the_way(data, random, other, wide(line.calls[call]))
        if uniform(random) < 0.5:
            other.kind = below(random, len(data.types))
        line.count = 0


@kernel_inlined
def _mirror(plan: TripPlan, lines: NewLines, random: Random, line: NewLine) -> None:
    """Draw a trip's way back as the same line, the other way round."""
    number = END if line.number == END else linked(plan, random, line.number, uniform(random) < 0.5)
    if line.number == END or (number != END and not has_line(lines, number)):
        back = blank_line(lines, line.kind)
        back.number = number
        copy_calls(line, back, True)


@kernel_inlined
def _follow_ends(data: TripData, plan: TripPlan, lines: NewLines, random: Random, line: NewLine) -> None:
    """Have the vehicle's trips before and after a changed one still meet it, or each other."""
    if line.number == END:
        return
    trip, side = plan.trips[line.number], below(random, 2)
    for turn in range(1 if line.count < 2 else 2):
        follows = turn == side
        old = trip.calls[trip.count - 1 if follows else 0]
        if line.count < 2:
            new = wide(trip.calls[0 if follows else trip.count - 1])
        else:
            new = wide(line.calls[line.count - 1 if follows else 0])
        number = END if new == old else linked(plan, random, line.number, follows)
        if number != END and not has_line(lines, number):
            end_at(data, line_of(plan, lines, number), new, not follows, uniform(random) < 0.5)
