"""From uploaded files to a downloaded plan."""

import csv

from playwright.sync_api import expect

from hubnet_core.inputs.samples import sample_folder
from tests.browser.support import (
    downloaded,
    go_to,
    map_frame,
    open_section,
    run_job,
    set_search_time,
    stored_scenario,
    upload,
)

EXAMPLE = sample_folder("worked_example")


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def loads(table):
    return sorted((row["origin"], row["destination"], float(row["weight_kg"])) for row in table)


def test_the_worked_example_is_uploaded_planned_drawn_and_downloaded(server, tab):
    upload(tab, server, sorted(EXAMPLE.glob("*.csv")))
    go_to(tab, "Hubs")
    set_search_time(tab, "2 s")
    run_job(tab, "Choose hubs")
    hubs = stored_scenario(tab, server).hub_plan.hubs
    expect(map_frame(tab).locator(".hub")).to_have_count(len(hubs))
    expect(map_frame(tab).locator(".spoke")).to_have_count(16 - len(hubs))

    go_to(tab, "Load plan")
    run_job(tab, "Plan the loads")
    plan = stored_scenario(tab, server).load_plan
    expect(map_frame(tab).locator(".lane")).to_have_count(len({trip.lane for trip in plan.trips}))

    open_section(tab, "Vehicles and loads", "Each load's path")
    routes = rows(downloaded(tab, "routes.csv, for scripts"))
    assert list(routes[0]) == [
        "origin",
        "destination",
        "part",
        "weight_kg",
        "path",
        "transfers",
        "km",
        "days",
        "max_days",
    ]
    assert loads(routes) == loads(rows(EXAMPLE / "demand.csv"))
    for row in routes:
        origin, *stops, destination = path = row["path"].split(" > ")
        assert (origin, destination) == (row["origin"], row["destination"])
        assert set(stops) <= set(hubs) and int(row["transfers"]) == len(stops) <= 2
        assert tuple(path) == plan.paths[origin, destination, 1]
