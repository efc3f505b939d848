// Draws the document that drawing.py makes. Users' text is only ever set as textContent.
window.hubnet = (() => {
  const MOST_LABELS = 120;
  const LABEL_HEIGHT = 14;

  function element(tag, className, text, parent) {
    const made = L.DomUtil.create(tag, className, parent);
    made.textContent = text;
    return made;
  }

  function withTooltip(layer, lines) {
    const content = () => {
      const box = element("div", "", "");
      lines.forEach((line, place) => element("div", place ? "" : "map-title", line, box));
      return box;
    };
    return lines.length ? layer.bindTooltip(content, { sticky: true, opacity: 1 }) : layer;
  }

  // A curve with an arrowhead, as one SVG path. It is worked out in pixels, so it suits every zoom.
  const Arrow = L.Polyline.extend({
    _updatePath() {
      const [start, end] = this._rings[0];
      const length = start.distanceTo(end);
      if (length < 1) return this._renderer._setPath(this, "M0 0");
      const along = end.subtract(start).divideBy(length);
      const right = L.point(-along.y, along.x);
      const bow = Math.min(0.13 * length, 60) * (this.options.dashArray ? 2 : 1);
      const middle = start.add(end).divideBy(2);
      const size = Math.min(3.5 + 0.8 * this.options.weight, length / 5);
      const tip = middle.add(right.multiplyBy(bow / 2)).add(along.multiplyBy(size / 2));
      const wing = (side) => tip.subtract(along.multiplyBy(size)).add(right.multiplyBy(side * size * 0.55));
      const at = (point) => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`;
      const curve = `M${at(start)}Q${at(middle.add(right.multiplyBy(bow)))} ${at(end)}`;
      this._renderer._setPath(this, `${curve}M${at(tip)}L${at(wing(1))}M${at(tip)}L${at(wing(-1))}`);
    },
  });

  function drawOutlines(map) {
    map.createPane("outlines").style.zIndex = 150; // under the street tiles
    const style = ({ properties }) => ({
      className: `outline ${properties.kind}`,
      interactive: false,
      smoothFactor: 0.6,
    });
    L.geoJSON(hubnet.outlines, { pane: "outlines", style }).addTo(map);
    L.control.attribution({ prefix: "Leaflet" }).addAttribution("Natural Earth").addTo(map);
  }

  function drawLine(map, line, places) {
    const Shape = line.arrow ? Arrow : L.Polyline;
    const shape = new Shape([places[line.start], places[line.end]], {
      className: line.className,
      color: line.colour,
      weight: line.width,
      opacity: line.opacity,
      dashArray: line.dashed ? `6 ${3 + 1.5 * line.width}` : null,
      noClip: true,
    });
    return withTooltip(shape, line.tooltip).addTo(map);
  }

  function drawPoint(map, point, places) {
    const marker = L.circleMarker(places[point.terminal], {
      className: point.hub ? "hub" : "terminal",
      radius: (point.hub ? 7 : 4) * (places.length > 200 && !point.hub ? 0.65 : 1),
      color: "#fff",
      weight: point.hub ? 2 : 1,
      fillColor: point.colour,
      fillOpacity: point.faded ? 0.3 : 1,
    });
    return withTooltip(marker, point.tooltip).addTo(map);
  }

  // Pointing at a terminal brings out its own lines.
  function focusOnHover(map, marker, ownLines) {
    const show = (on) => {
      map.getContainer().classList.toggle("focusing", on && ownLines.length > 0);
      ownLines.forEach((line) => line.getElement().classList.toggle("focused", on));
    };
    marker.on({ mouseover: () => show(true), mouseout: () => show(false) });
  }

  // Hubs first, each label takes the first free side of its marker. Zooming in makes room for more.
  function placeLabels(map, content, pane) {
    pane.replaceChildren();
    const view = L.bounds([0, 0], map.getSize());
    const spots = content.points
      .filter((point) => !point.faded)
      .map((point) => ({ ...point, at: map.latLngToContainerPoint(content.places[point.terminal]) }))
      .filter((spot) => view.contains(spot.at))
      .sort((a, b) => b.hub - a.hub);
    const labelled = spots.length > MOST_LABELS ? spots.filter((spot) => spot.hub) : spots;
    const box = (spot) => L.bounds(spot.at.subtract(spot.hub ? [7, 7] : [3, 3]), spot.at.add(spot.hub ? [7, 7] : [3, 3]));
    const [markers, hubs, taken] = [labelled.map(box), labelled.filter((spot) => spot.hub).map(box), []];
    const ruler = document.createElement("canvas").getContext("2d");
    for (const spot of labelled.slice(0, MOST_LABELS)) {
      const text = content.labels[spot.terminal];
      ruler.font = spot.hub ? "600 12px system-ui, sans-serif" : "11px system-ui, sans-serif";
      const sides = labelSides(spot, Math.min(ruler.measureText(text).width, 160) + 2);
      const clearOf = (boxes) => (side) =>
        view.contains(side) && ![...boxes, ...taken].some((other) => other.overlaps(side));
      const side = sides.find(clearOf(markers)) || (spot.hub && sides.find(clearOf(hubs)));
      if (!side) continue;
      taken.push(side);
      const label = element("div", spot.hub ? "map-label strong" : "map-label", text, pane);
      L.DomUtil.setPosition(label, map.containerPointToLayerPoint(side.min).round());
    }
  }

  function labelSides(spot, width) {
    const [gap, height] = [spot.hub ? 10 : 6, LABEL_HEIGHT];
    const corners = [
      [gap, -height / 2],
      [-gap - width, -height / 2],
      [-width / 2, -gap - height + 2],
      [-width / 2, gap - 2],
      [gap - 2, -gap - height + 4],
      [gap - 2, gap - 4],
      [2 - gap - width, -gap - height + 4],
      [2 - gap - width, gap - 4],
    ];
    return corners.map((corner) => L.bounds(spot.at.add(corner), spot.at.add(corner).add([width, height])));
  }

  function addControl(map, position, node) {
    const control = L.control({ position });
    control.onAdd = () => node;
    L.DomEvent.disableClickPropagation(node);
    control.addTo(map);
    return node;
  }

  function legendOf(content) {
    const legend = element("details", "map-legend", "");
    legend.open = true;
    element("summary", "map-title", content.words.legend, legend);
    const isNote = (entry) => entry.shape === "note";
    for (const entry of [...content.legend].sort((a, b) => isNote(a) - isNote(b))) {
      const row = element("div", isNote(entry) ? "map-remark" : "map-entry", "", legend);
      if (!isNote(entry)) element("i", `key-${entry.shape}`, "", row).style.color = entry.colour;
      element("span", "", entry.text, row);
    }
    return legend;
  }

  // A map in a page may be given its size late. It keeps fitting itself until the reader takes over.
  function keepFitted(map, content, legend) {
    const inFocus = content.points.filter((point) => !point.faded).map((point) => content.places[point.terminal]);
    const bounds = L.latLngBounds(inFocus.length ? inFocus : content.places);
    let moved = false;
    const fit = () => {
      const size = map.invalidateSize({ animate: false }).getSize();
      if (moved || !size.x || !size.y) return;
      const beside = size.x > 560 ? Math.min(legend.offsetWidth, 200) : 0;
      map.fitBounds(bounds, {
        paddingTopLeft: [55, content.note ? 45 : 25],
        paddingBottomRight: [30 + beside, 25],
        maxZoom: content.note ? 4 : 10,
        animate: false,
      });
    };
    for (const event of ["pointerdown", "wheel", "keydown"]) {
      map.getContainer().addEventListener(event, () => (moved = true), { passive: true });
    }
    const observer = new ResizeObserver(fit);
    [map.getContainer(), legend].forEach((node) => observer.observe(node));
    fit();
  }

  function draw(map, content) {
    map.getContainer().classList.add(content.note ? "schematic" : "geographic");
    L.control.zoom({ zoomInTitle: content.words.zoomIn, zoomOutTitle: content.words.zoomOut }).addTo(map);
    if (content.note) addControl(map, "topright", element("div", "map-note", content.note));
    else drawOutlines(map);
    const legend = addControl(map, "bottomright", legendOf(content));
    const labels = map.createPane("labels");
    map.on("zoomstart", () => labels.replaceChildren());
    map.on("moveend", () => placeLabels(map, content, labels));
    keepFitted(map, content, legend);

    const linesAt = content.places.map(() => []);
    for (const line of content.lines) {
      const shape = drawLine(map, line, content.places);
      linesAt[line.start].push(shape);
      linesAt[line.end].push(shape);
    }
    for (const point of [...content.points].sort((a, b) => a.hub - b.hub)) {
      focusOnHover(map, drawPoint(map, point, content.places), linesAt[point.terminal]);
    }
  }

  return { draw };
})();
