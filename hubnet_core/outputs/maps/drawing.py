"""Layers -> a Folium map that carries its own Leaflet, outlines and drawing script.

The layers travel as one JSON document that assets/map.js draws. A Folium object per line would take
seconds to render, and would pass users' text through HTML and Jinja.
"""

import base64
import json
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import folium
from folium.template import Template
from xstatic.pkg import leaflet

from hubnet_core.language import Translator
from hubnet_core.network import Floats, Network
from hubnet_core.outputs.maps.layers import INK, MOST_LINES, Layer, LegendEntry
from hubnet_core.outputs.maps.placing import places

_ASSETS = Path(__file__).parent / "assets"
_SOUTH_AMERICA = ((-56, -82), (13, -32))
_READ_AS_CODE = re.compile(r"\{(?=[{%#])|[<>&;_]")
"""What Jinja, HTML or streamlit-folium's rewriting would act on. In JSON it occurs only inside strings."""


class _Drawing(folium.MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        "hubnet.draw({{ this._parent.get_name() }}, {{ this.content }});"
        "{% endmacro %}"
    )

    def __init__(self, content: dict[str, Any]) -> None:
        super().__init__()
        self._name = "Drawing"
        text = json.dumps(content, separators=(",", ":"))
        self.content = _READ_AS_CODE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def draw(
    network: Network,
    layers: Sequence[Layer],
    t: Translator,
    *,
    tiles: bool = False,
    most_lines: int = MOST_LINES,
) -> folium.Map:
    """Later layers lie on top of earlier ones, and points on top of all lines. `most_lines` is of each."""
    where, geographic = places(network), network.has_coordinates
    chart = folium.Map(
        location=where.mean(axis=0).round(4).tolist(),
        tiles=None,
        crs="EPSG3857" if geographic else "Simple",
        font_size="12px",
        zoom_control=False,
        zoom_snap=0.1,
        attribution_control=False,
    )
    chart._id = "hubnet"  # Folium's own is random, and equal maps must give equal files
    chart.get_root().title = t("Map")  # type: ignore[attr-defined]
    # Assigned on the instance: the class's lists, which name CDNs, are shared by every map.
    chart.default_css = [_embedded(Path(leaflet.BASE_DIR, "leaflet.css")), _embedded(_ASSETS / "map.css")]
    chart.default_js = [_embedded(Path(leaflet.BASE_DIR, "leaflet.js")), _embedded(_ASSETS / "map.js")]
    chart.glyphicons_css = ""  # its font is on a CDN
    if geographic:
        chart.default_js.append(_outlines(_region(where)))
    if geographic and tiles:
        folium.TileLayer("OpenStreetMap").add_to(chart)
    _Drawing(_content(network, where, _thinned(layers, most_lines, t), t)).add_to(chart)
    return chart


def map_html(chart: folium.Map) -> str:
    """A page that stands alone."""
    return chart.get_root().render()


def _thinned(layers: Sequence[Layer], most_lines: int, t: Translator) -> Sequence[Layer]:
    """The legend tells when lines are left out."""
    counts = [len(layer.lines) for layer in layers]
    drawn = sum(min(count, most_lines) for count in counts)
    if drawn == sum(counts):
        return layers
    note = t("Showing the widest {drawn:,} of {count:,} lines", drawn=drawn, count=sum(counts))
    return [*(layer.widest(most_lines) for layer in layers), Layer(legend=[LegendEntry(note, INK, "note")])]


def _content(network: Network, where: Floats, layers: Sequence[Layer], t: Translator) -> dict[str, Any]:
    at = network.index
    schematic = t("Schematic: placed by distances, since coordinates are missing. Not to scale.")
    return {
        "places": where.round(5).tolist(),
        "labels": [terminal.label for terminal in network.terminals],
        "lines": [
            {
                "start": at(line.start),
                "end": at(line.end),
                "colour": line.colour,
                "width": line.width,
                "tooltip": line.tooltip,
                "className": line.css_class,
                "arrow": line.arrow,
                "dashed": line.dashed,
                "opacity": line.opacity,
            }
            | ({"stops": list(map(at, line.stops))} if line.stops else {})
            for layer in layers
            for line in layer.lines
        ],
        "points": [vars(p) | {"terminal": at(p.terminal)} for layer in layers for p in layer.points],
        "legend": [vars(entry) for entry in dict.fromkeys(e for layer in layers for e in layer.legend)],
        "note": "" if network.has_coordinates else schematic,
        "words": {"legend": t("Legend"), "zoomIn": t("Zoom in"), "zoomOut": t("Zoom out")},
    }


def _region(where: Floats) -> str:
    south_west, north_east = _SOUTH_AMERICA
    return "south_america" if ((where >= south_west) & (where <= north_east)).all() else "world"


@cache
def _embedded(path: Path) -> tuple[str, str]:
    kind = "text/css" if path.suffix == ".css" else "text/javascript"
    return path.name, _data_uri(kind, path.read_bytes())


@cache
def _outlines(region: str) -> tuple[str, str]:
    script = b"hubnet.outlines = " + (_ASSETS / f"{region}.geojson").read_bytes()
    return "outlines", _data_uri("text/javascript", script)


def _data_uri(kind: str, content: bytes) -> str:
    return f"data:{kind};charset=utf-8;base64,{base64.b64encode(content).decode()}"
