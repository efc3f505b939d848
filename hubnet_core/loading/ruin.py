"""Ways to choose the loads that a move lifts. Each starts a trial on the draft."""

from typing import Any

from hubnet_core.compiled import Random, below, kernel_in_place, uniform
from hubnet_core.loading.draft import Draft, lift, load_of, reprice, touch
from hubnet_core.loading.paths import END, count_legs

MOST_LIFTED = 15


@kernel_in_place
def ruin(draft: Draft, random: Random) -> None:
    index = below(random, len(draft.paths))
    legs = count_legs(draft.paths[index])
    if uniform(random) < 0.5:
        lane = draft.paths[index, below(random, legs)]
        _lift_from_lane(draft, random, lane, MOST_LIFTED)
        touch(draft, lane).markup = 1 + 3 * uniform(random)
    else:
        lift(draft, index)
        for leg in range(legs):
            _lift_from_lane(draft, random, draft.paths[index, leg], below(random, MOST_LIFTED // legs + 1))
    reprice(draft)


@kernel_in_place
def _lift_from_lane(draft: Draft, random: Random, index: int, wanted: int) -> None:
    """Lift up to `wanted` of a lane's loads, each as likely as any other."""
    lane: Any = draft.lanes[index]
    leg, left = lane.first_leg, lane.count
    while leg != END and wanted > 0:
        if not draft.is_lifted[load_of(draft, leg)]:
            if wanted >= left or uniform(random) * left < wanted:
                lift(draft, load_of(draft, leg))
                wanted -= 1
            left -= 1
        leg = draft.next_leg[leg]
