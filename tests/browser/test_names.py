"""Names that look like code or markup are shown as they were typed."""

import csv
import io
import re
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.support import (
    choose,
    downloaded,
    go_to,
    map_frame,
    open_section,
    run_job,
    set_search_time,
    upload,
)

NAMES = [
    "<img src=x onerror=window.ran=1></script>",
    "**bold** [a](b) $x$ `${window.ran=1}` \\",
    "{{7*7}} {% if %} \"two\" 'one' &amp; a_0",
    ":red[x] :smile: a -> b www.x.test",
]
SCENARIO_NAME = "# ![i](x) *a* :material/home: <b>b</b>"


def as_file(name, rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return {"name": name, "mimeType": "text/csv", "buffer": text.getvalue().encode()}


def files():
    corners = [(-20, -44), (-23, -47), (-15, -48), (-13, -39)]
    terminals = [(f"T{i}", name, *corners[i], "yes") for i, name in enumerate(NAMES)]
    demand = [("T0", "T1", 24000), ("T2", "T3", 24000)]
    return [
        as_file("terminals.csv", [("id", "name", "lat", "lon", "hub"), *terminals]),
        as_file("demand.csv", [("origin", "destination", "weight_kg"), *demand]),
    ]


def expect_names_on_the_map(chart):
    expect(chart.locator(".lane")).to_have_count(2)
    for marker, name in zip(chart.locator(".hub").all(), NAMES, strict=True):
        marker.dispatch_event("mouseover")
        expect(chart.locator(".leaflet-tooltip").last).to_contain_text(name)
        marker.dispatch_event("mouseout")
    assert chart.locator("body").evaluate("() => window.ran") is None
    expect(chart.locator("img")).to_have_count(0)


def expect_as_typed(region, text):
    """Invisible word joiners apart."""
    expect(region).to_contain_text(re.compile("\u2060?".join(map(re.escape, text))))


def test_names_stay_text_in_the_pages_and_in_the_exported_map(server, tab, new_tab, tmp_path):
    upload(tab, server, files())
    go_to(tab, "Load plan")
    set_search_time(tab, "2 s")
    choose(tab, "Plan on", "Today's hubs")
    run_job(tab, "Plan the loads")
    open_section(tab, "Timetable", "Map")
    expect_names_on_the_map(map_frame(tab))
    for load in (f"{NAMES[0]} → {NAMES[1]}", f"{NAMES[2]} → {NAMES[3]}"):
        choose(tab, "Show the path of a load", load)
        expect_as_typed(tab.locator(".st-key-legs"), load)

    sidebar = tab.get_by_test_id("stSidebar")
    sidebar.get_by_test_id("stPopoverButton").click()
    tab.get_by_role("textbox", name="Name of the scenario").fill(SCENARIO_NAME)
    tab.keyboard.press("Enter")
    expect_as_typed(sidebar, SCENARIO_NAME)
    tab.keyboard.press("Escape")

    open_section(tab, "Print and export")
    exported = new_tab()
    exported.goto(
        Path(
            zipfile.ZipFile(downloaded(tab, "Files for scripts (ZIP)")).extract("map.html", tmp_path)
        ).as_uri()
    )
    expect_names_on_the_map(exported)

    go_to(tab, "Home")
    expect_as_typed(tab.get_by_test_id("stMain"), SCENARIO_NAME)
    assert tab.evaluate("window.ran") is None
