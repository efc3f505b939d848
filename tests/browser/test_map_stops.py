"""A line is drawn through each of its stops, also where they lie on the straight way."""

from playwright.sync_api import expect

from hubnet_core.language import Translator
from hubnet_core.outputs import maps
from tests.outputs.test_stops import with_stops


def test_a_line_has_a_curve_for_each_leg_and_a_stop_brings_it_out(tab, tmp_path):
    page = tmp_path / "map.html"
    page.write_text(maps.map_html(maps.scenario_map(with_stops(), Translator())), encoding="utf-8")
    tab.goto(page.as_uri())
    assert sorted(line.get_attribute("d").count("Q") for line in tab.locator(".lane").all()) == [1, 3]
    tab.locator(".terminal").nth(1).dispatch_event("mouseover")
    expect(tab.locator(".lane.focused")).to_have_count(1)
