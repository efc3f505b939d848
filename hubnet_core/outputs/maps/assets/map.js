// Draws the document that drawing.py makes. Users' text is only ever set as textContent.
window.hubnet = (() => {
  const FEW_LABELS = 20;
  const MOST_LABELS = 120;
  const LABEL_HEIGHT = 14;
  const NARROW = 440; // pixels of width under which the legend starts folded
  const ROOMY = 24; // pixels from a terminal to its neighbour at which everything is drawn full size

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

  // A curve with an arrowhead for each leg, as one SVG path. It is worked out in pixels, so it suits every zoom.
  const Arrow = L.Polyline.extend({
    _updatePath() {
      const calls = this._rings[0];
      const legs = this.options.ranks.map((rank, leg) => this._leg(calls[leg], calls[leg + 1], rank));
      this._renderer._setPath(this, legs.join(""));
    },
    _leg(start, end, rank) {
      const length = start.distanceTo(end);
      if (length < 1) return "M0 0";
      const along = end.subtract(start).divideBy(length);
      const right = L.point(-along.y, along.x);
      const bow = Math.min(0.13 * length, 60) * (this.options.dashArray ? 2 : 1) + rank * Math.min(14, length / 5);
      const middle = start.add(end).divideBy(2);
      const size = Math.min(3.5 + 1.5 * this.options.weight, length / 4);
      const tip = middle.add(right.multiplyBy(bow / 2)).add(along.multiplyBy(size / 2));
      const wing = (side) => tip.subtract(along.multiplyBy(size)).add(right.multiplyBy(side * size * 0.6));
      const at = (point) => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`;
      const curve = `M${at(start)}Q${at(middle.add(right.multiplyBy(bow)))} ${at(end)}`;
      return `${curve}M${at(tip)}L${at(wing(1))}M${at(tip)}L${at(wing(-1))}`;
    },
  });

  // Lines that share a leg would hide each other, so each with stops bows further out than those before it.
  function withRanks(lines) {
    const leg = (line, start, end) => `${line.className} ${start} ${end}`;
    const taken = new Map(lines.filter((line) => !line.stops).map((line) => [leg(line, line.start, line.end), 1]));
    return lines.map((line) => {
      const calls = [line.start, ...(line.stops ?? []), line.end];
      const ranks = calls.slice(1).map((end, place) => {
        if (!line.stops) return 0;
        const key = leg(line, calls[place], end);
        taken.set(key, (taken.get(key) ?? 0) + 1);
        return taken.get(key) - 1;
      });
      return { ...line, calls, ranks };
    });
  }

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
    const shape = new Shape(line.calls.map((call) => places[call]), {
      ranks: line.ranks,
      className: line.className,
      color: line.colour,
      opacity: line.opacity,
      dashArray: line.dashed ? `6 ${3 + 1.5 * line.width}` : null,
      noClip: true,
      smoothFactor: 0, // or a stop near the straight way is dropped
    });
    return withTooltip(shape, line.tooltip).addTo(map);
  }

  function drawPoint(map, point, places) {
    const marker = L.circleMarker(places[point.terminal], {
      className: point.hub ? "hub" : "terminal",
      color: "#fff",
      weight: point.hub ? 2 : 1,
      fillColor: point.colour,
      opacity: point.faded ? 0 : 1,
      fillOpacity: point.faded ? 0.3 : 1,
    });
    return withTooltip(marker, point.tooltip).addTo(map);
  }

  // For each terminal, the pixels to its nearest neighbour at the map's present zoom.
  function spacingOf(map, places) {
    const spots = places.map((place) => map.project(place, 0));
    const nearest = spots.map((spot) =>
      spots.reduce((least, other) => (other === spot ? least : Math.min(least, spot.distanceTo(other))), Infinity),
    );
    return () => nearest.map((pixels) => pixels * 2 ** map.getZoom());
  }

  // Where terminals are crowded, lines and markers shrink together.
  function scaleFor(spacing) {
    const median = Float64Array.from(spacing).sort()[spacing.length >> 1];
    return Math.min(1, Math.max(0.55, median / ROOMY));
  }

  // Pointing at a terminal brings out its own lines.
  function focusOnHover(map, point, lines) {
    const show = (on) => {
      const own = lines.filter((line) => line.calls.includes(point.terminal));
      map.getContainer().classList.toggle("focusing", on && own.length > 0);
      own.forEach((line) => line.shape.getElement().classList.toggle("focused", on));
    };
    point.shape.on({ mouseover: () => show(true), mouseout: () => show(false) });
  }

  // Hubs first, each label takes the first free side of its marker. Zooming in makes room for more.
  function placeLabels(map, content, spacing, pane) {
    pane.replaceChildren();
    const view = L.bounds([0, 0], map.getSize());
    const spots = content.points
      .filter((point) => !point.faded)
      .map((point) => ({ ...point, at: map.latLngToContainerPoint(content.places[point.terminal]) }))
      .filter((spot) => view.contains(spot.at))
      .sort((a, b) => b.hub - a.hub);
    const labelled = spots.length > MOST_LABELS ? spots.filter((spot) => spot.hub) : spots;
    const markers = labelled.map(markerBox);
    const taken = labelled.filter((spot) => spot.hub).map(markerBox);
    const ruler = document.createElement("canvas").getContext("2d");
    const covered = (side, boxes) => boxes.filter((box) => box.overlaps(side)).length;
    for (const spot of labelled.slice(0, MOST_LABELS)) {
      const text = content.labels[spot.terminal];
      ruler.font = spot.hub ? "600 12px system-ui, sans-serif" : "11px system-ui, sans-serif";
      const [side] = labelSides(spot, Math.min(ruler.measureText(text).width, 160) + 2)
        .filter((side) => view.contains(side) && !covered(side, taken))
        .sort((a, b) => covered(a, markers) - covered(b, markers));
      if (!side) continue;
      const mightMislead = covered(side, markers) || spacing[spot.terminal] < ROOMY / 2;
      if (mightMislead && !spot.hub && spots.length > FEW_LABELS) continue;
      taken.push(side);
      const label = element("div", spot.hub ? "map-label strong" : "map-label", text, pane);
      L.DomUtil.setPosition(label, map.containerPointToLayerPoint(side.min).round());
    }
  }

  function markerBox(spot) {
    const reach = spot.hub ? [7, 7] : [3, 3];
    return L.bounds(spot.at.subtract(reach), spot.at.add(reach));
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
    element("summary", "map-title", content.words.legend, legend);
    const rank = (entry) => ["hub", "terminal", "line", "dashed", "note"].indexOf(entry.shape);
    for (const entry of [...content.legend].sort((a, b) => rank(a) - rank(b))) {
      const isNote = entry.shape === "note";
      const row = element("div", isNote ? "map-remark" : "map-entry", "", legend);
      if (!isNote) element("i", `key-${entry.shape}`, "", row).style.color = entry.colour;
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
      legend.open = size.x >= NARROW;
      // The network lies beside the legend or above it, whichever shows it larger.
      const paddingTopLeft = L.point(50, content.note ? 45 : 20);
      const zoomWith = (padding) => map.getBoundsZoom(bounds, false, paddingTopLeft.add(padding));
      const [beside, above] = [[25 + legend.offsetWidth, 22], [40, 40 + legend.offsetHeight]];
      const paddingBottomRight = zoomWith(above) > zoomWith(beside) ? above : beside;
      map.fitBounds(bounds, { paddingTopLeft, paddingBottomRight, maxZoom: content.note ? 4 : 10, animate: false });
    };
    const takeOver = () => {
      moved = true;
      map.scrollWheelZoom.enable();
    };
    // Inside a page, the wheel scrolls the page until the map has been clicked.
    const framed = window.parent !== window;
    if (framed) map.scrollWheelZoom.disable();
    for (const event of ["pointerdown", "keydown", ...(framed ? [] : ["wheel"])]) {
      // Captured, because the controls keep their clicks to themselves.
      map.getContainer().addEventListener(event, takeOver, { capture: true, passive: true });
    }
    const observer = new ResizeObserver(() => requestAnimationFrame(fit));
    [map.getContainer(), legend].forEach((node) => observer.observe(node));
    fit();
  }

  function draw(map, content) {
    map.getContainer().classList.add(content.note ? "schematic" : "geographic");
    L.control.zoom({ zoomInTitle: content.words.zoomIn, zoomOutTitle: content.words.zoomOut }).addTo(map);
    if (content.note) addControl(map, "topright", element("div", "map-note", content.note));
    else drawOutlines(map);
    const legend = addControl(map, "bottomright", legendOf(content));
    keepFitted(map, content, legend);

    const lines = withRanks(content.lines).map((line) => ({ ...line, shape: drawLine(map, line, content.places) }));
    const points = [...content.points]
      .sort((a, b) => a.hub - b.hub)
      .map((point) => ({ ...point, shape: drawPoint(map, point, content.places) }));
    points.forEach((point) => focusOnHover(map, point, lines));

    const spacing = spacingOf(map, content.places);
    const labels = map.createPane("labels");
    const resize = () => {
      const scale = scaleFor(spacing());
      lines.forEach((line) => line.shape.setStyle({ weight: Math.max(1, line.width * scale) }).redraw());
      points.forEach((point) => point.shape.setRadius(point.hub ? 4 + 3 * scale : 1 + 3.2 * scale));
    };
    const label = () => placeLabels(map, content, spacing(), labels);
    map.on({ zoomstart: () => labels.replaceChildren(), zoomend: resize, moveend: label });
    resize();
    label();
  }

  return { draw };
})();
