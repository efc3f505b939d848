"""Exported maps and reports draw from a file with no network, and show names literally."""

import pytest
from playwright.sync_api import expect

from hubnet_core.inputs.samples import load_sample
from hubnet_core.language import Translator
from hubnet_core.outputs import maps
from hubnet_core.outputs.for_people.report import report_html
from hubnet_core.scenario import Scenario
from tests.outputs.support import AWKWARD_NAMES, planned, planned_on

t = Translator()


@pytest.fixture
def show(tab, tmp_path):
    def open_file(page):
        (tmp_path / "page.html").write_text(page, encoding="utf-8")
        tab.goto((tmp_path / "page.html").as_uri())

    faults = []
    tab.on("pageerror", lambda error: faults.append(error.message))
    tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    yield open_file
    assert faults == []


def test_names_show_literally_in_labels_tooltips_and_the_legend(tab, show):
    scenario = planned(names=AWKWARD_NAMES)
    show(maps.map_html(maps.terminals_map(scenario.network, t)))
    assert sorted(tab.locator(".map-label").all_text_contents()) == sorted(AWKWARD_NAMES)
    expect(tab.locator(".map-note")).to_contain_text("Schematic")

    show(maps.map_html(maps.lane_map(scenario.network, scenario.load_plan, t, terminal="A")))
    expect(tab.locator(".map-legend")).to_contain_text(f"Leaves {AWKWARD_NAMES[0]}")
    tab.locator(".lane").first.dispatch_event("mouseover")
    expect(tab.locator(".leaflet-tooltip")).to_contain_text(f"{AWKWARD_NAMES[2]} → {AWKWARD_NAMES[0]}")
    expect(tab.locator(".leaflet-tooltip")).to_contain_text("1 × truck, 1 × carreta")
    assert tab.locator("img").count() == 0


def test_a_map_fits_its_network_over_the_outlines_and_a_terminal_brings_out_its_lanes(tab, show):
    network = load_sample("worked_example")
    plan = planned_on(Scenario(network), network.todays_hubs, {}).load_plan
    show(maps.map_html(maps.lane_map(network, plan, t)))
    expect(tab.locator(".outline.state")).to_be_visible()
    tops = [marker.bounding_box()["y"] for marker in tab.locator(".hub, .terminal").all()]
    assert len(tops) == len(network.ids)
    assert 0 < min(tops) < 100 and 668 < max(tops) < 768

    tab.locator(".hub").first.hover()
    lanes = {trip.lane for trip in plan.trips if plan.hubs[0] in trip.lane}
    expect(tab.locator(".lane.focused")).to_have_count(len(lanes))


@pytest.mark.parametrize("width", [360, 540, 900])
def test_the_legend_covers_no_terminal_and_stays_as_the_reader_folds_it(tab, show, width):
    tab.set_viewport_size({"width": width, "height": 400})
    show(maps.map_html(maps.terminals_map(load_sample("carrier"), t)))
    legend = tab.locator(".map-legend").bounding_box()
    corners = tab.locator(".hub, .terminal").evaluate_all(
        "all => all.map(m => m.getBoundingClientRect().toJSON())"
    )
    assert len(corners) == 53
    assert not [box for box in corners if box["right"] > legend["x"] and box["bottom"] > legend["y"]]

    was_open = tab.locator(".map-entry").first.is_visible()
    tab.get_by_text("Legend").click()
    tab.evaluate("async () => { for (const _ of Array(4)) await new Promise(requestAnimationFrame) }")
    assert tab.locator(".map-entry").first.is_visible() != was_open


def test_the_report_draws_both_maps(tab, show):
    show(report_html(planned(names=AWKWARD_NAMES), t))
    expect(tab.frame_locator('iframe[title="Lines"]').locator(".lane")).to_have_count(3)
    expect(tab.frame_locator('iframe[title="Hubs"]').locator(".spoke")).to_have_count(2)
    assert set(AWKWARD_NAMES[:3]) <= set(tab.locator("td").all_text_contents())
