"""What a map can show. Terminals appear by id, and all text is plain: the map never reads it as markup."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Literal

# Okabe and Ito's colours, which the colour-blind can tell apart. Their yellow is too pale for thin lines.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#7D8894"
INK = "#1B2733"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION)

MOST_LINES = 10_000
"""Of one layer. A browser freezes over several times as many."""

_THINNEST, _THICKEST = 1.0, 6.5


@dataclass(frozen=True)
class Stroke:
    start: str
    end: str
    colour: str
    width: float = 2.0
    tooltip: Sequence[str] = ()
    """A title, then a line each."""
    css_class: str = "lane"
    arrow: bool = True
    """A line with an arrow bows to its right, so that the two directions of a pair stay apart."""
    dashed: bool = False
    opacity: float = 0.85
    stops: Sequence[str] = ()
    """The terminals that it runs through between its ends."""

    @property
    def calls(self) -> tuple[str, ...]:
        return self.start, *self.stops, self.end


@dataclass(frozen=True)
class Point:
    terminal: str
    colour: str
    hub: bool = False
    tooltip: Sequence[str] = ()
    faded: bool = False
    """A faded point is context: it has no label, and the view need not include it."""


@dataclass(frozen=True)
class LegendEntry:
    text: str
    colour: str
    shape: Literal["line", "dashed", "hub", "terminal", "note"] = "line"


@dataclass(frozen=True)
class Layer:
    lines: Sequence[Stroke] = ()
    points: Sequence[Point] = ()
    legend: Sequence[LegendEntry] = ()

    def faded_but(self, kept: Collection[str]) -> "Layer":
        """With only the points of these terminals in focus."""
        return replace(self, points=[replace(p, faded=p.terminal not in kept) for p in self.points])

    def widest(self, count: int) -> "Layer":
        """With at most so many lines, in their order. Among equals, those kept are spread over the map."""
        places = list(range(len(self.lines)))
        Random(0).shuffle(places)
        places.sort(key=lambda place: -self.lines[place].width)
        return replace(self, lines=[self.lines[place] for place in sorted(places[:count])])


def width_for(value: float, largest: float) -> float:
    """A line's width in pixels, which grows in step with its value."""
    return round(_THINNEST + (_THICKEST - _THINNEST) * (value / largest if largest else 0), 1)


Line = Stroke
"""Its name in earlier releases."""
