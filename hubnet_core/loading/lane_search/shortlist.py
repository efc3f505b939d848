"""The lanes that plans have used lately. Most path searches save time by looking at these alone."""

from hubnet_core.loading.graph import Graph, LaneList, Link, LinkRanges
from hubnet_core.system.compiled import kernel_inlined, records


def new_shortlist(graph: Graph) -> LaneList:
    """Empty, with room for every lane."""
    every = graph.every_lane
    ranges = records(LinkRanges, len(every.terminals))
    ranges["first_out"] = ranges["end_onward"] = every.terminals["first_out"]
    ranges["first_in"] = ranges["end_in"] = every.terminals["first_in"]
    return LaneList(ranges, records(Link, len(every.leaving)), records(Link, len(every.arriving)))


@kernel_inlined
def enlist(graph: Graph, shortlist: LaneList, lane: int) -> None:
    start, end = graph.lanes[lane].start, graph.lanes[lane].end
    if graph.is_transfer_point[end]:
        link = shortlist.leaving[shortlist.terminals[start].end_onward]
        link.lane, link.other_end = lane, end
        shortlist.terminals[start].end_onward += 1
    if graph.is_transfer_point[start]:
        link = shortlist.arriving[shortlist.terminals[end].end_in]
        link.lane, link.other_end = lane, start
        shortlist.terminals[end].end_in += 1


@kernel_inlined
def clear(shortlist: LaneList) -> None:
    for terminal in range(len(shortlist.terminals)):
        ranges = shortlist.terminals[terminal]
        ranges.end_onward, ranges.end_in = ranges.first_out, ranges.first_in
