"""Road distances from an OSRM server."""

import json
from dataclasses import replace

import numpy as np
import pytest
import requests

from hubnet_core.cli import main
from hubnet_core.errors import HubnetError
from hubnet_core.inputs import read_network
from hubnet_core.inputs.km.distances import complete
from hubnet_core.inputs.km.osrm import Server
from hubnet_core.inputs.km.roads import fetch_distances, with_road_distances
from hubnet_core.network import ONLY_MONTH, Demand, KmSource, Network, PairDays, Terminal
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.network_files import network_files
from hubnet_core.search import Budget, Search
from tests.roads.servers import build_helsinki, grid_km, imitation, real_server, unused_port


def network_at(places):
    terminals = tuple(Terminal(f"T{at}", lat=lat, lon=lon) for at, (lat, lon) in enumerate(places))
    km, source = complete(terminals, np.full((len(places),) * 2, np.nan))
    return Network(terminals, km, source, {ONLY_MONTH: Demand.from_rows([0], [1], [9_000])})


def in_helsinki(count):
    places = np.random.default_rng(0).uniform((60.165, 24.937), (60.178, 24.952), (count, 2))
    return places.round(5).tolist()


def fetch(network, url, search=None, timeout=30):
    return fetch_distances(
        network, Server(url, timeout, pauses=(0, 0)), search or Search(Budget(iterations=1))
    )


def written(network, folder):
    write_folder(network_files(network), folder)
    return folder


@pytest.fixture(scope="module")
def helsinki(tmp_path_factory):
    return build_helsinki(tmp_path_factory.mktemp("osrm"))


def test_the_command_gets_more_places_than_one_request_allows_from_the_real_server(
    helsinki, tmp_path, capsys
):
    places, tampere = in_helsinki(120), (61.5, 23.76)
    data = written(network_at([*places, tampere]), tmp_path / "data")
    with real_server(helsinki) as (url, _):
        assert main(["distances", str(data), "--osrm", url, "--out", str(data / "distances.csv")]) == 0
        path = ";".join(f"{lon},{lat}" for lat, lon in places)
        assert requests.get(f"{url}/table/v1/driving/{path}", timeout=30).json()["code"] == "TooBig"
    with real_server(helsinki, "--max-table-size", "200") as (url, _):
        whole = requests.get(f"{url}/table/v1/driving/{path}?annotations=distance", timeout=30).json()
    network, told = read_network(data).network, capsys.readouterr().err
    expected = np.maximum(np.array(whole["distances"], float) / 1000, 0)
    routed = np.isfinite(expected)
    assert 0.5 < routed.mean() < 1  # the map's edges cut some one-way streets
    assert (network.km_source[:120, :120][~routed] != KmSource.LISTED).all() and "no route" in told
    assert (network.km_source[:120, :120][routed] == KmSource.LISTED).all()
    assert network.km[:120, :120][routed] == pytest.approx(expected[routed], abs=0.001)
    assert (network.km_source[120, :120] == KmSource.STRAIGHT_LINE).all()
    assert "block 1 of 9" in told and "far from any road" in told and "T120 (" in told


def test_blocks_shrink_for_a_real_server_with_a_lower_limit(helsinki):
    network = network_at(in_helsinki(30))
    with real_server(helsinki) as (usual, _), real_server(helsinki, "--max-table-size", "7") as (small, _):
        assert fetch(network, small).km == pytest.approx(fetch(network, usual).km, nan_ok=True)


def test_the_real_server_may_be_lost_midway(helsinki):
    with real_server(helsinki) as (url, process):

        def kill_at_second_block(progress):
            if progress.stage.values["done"] == 2:
                process.kill()
                process.wait()

        with pytest.raises(HubnetError, match=r"connection was lost\. Nothing was changed"):
            fetch(network_at(in_helsinki(60)), url, Search(Budget(iterations=1), kill_at_second_block))


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ((403, "Forbidden"), r"refused \(HTTP 403"),
        ((400, '{"code": "InvalidOptions", "message": "No such annotation"}'), "No such annotation"),
        ((301, ""), r"refused \(HTTP 301"),
        ((503, ""), "busy or failing"),
        ((400, '{"code": "TooBig"}'), "even the smallest table"),
        ((200, "<html>Welcome</html>"), "not an OSRM table"),
        ((200, '{"code": "Ok", "distances": [[0]], "sources": [], "destinations": []}'), "not an OSRM table"),
        ("hang", "did not answer within 0.2 s"),
        ("drop", "connection was lost"),
    ],
)
def test_a_failing_server_is_explained(fault, said):
    with imitation(lambda _: fault) as url, pytest.raises(HubnetError, match=said):
        fetch(network_at([(0, 0), (0, 1)]), url, timeout=0.2 if fault == "hang" else 30)


def test_passing_faults_are_retried():
    with imitation({1: "drop", 2: (429, "")}.get) as url:
        assert fetch(network_at([(0, 0), (0, 1)]), url).km[0, 1] == 100


def test_stop_ends_it_with_nothing():
    search = Search(Budget(iterations=1))
    with imitation(lambda _: search.stop()) as url, pytest.raises(HubnetError, match="Stopped before"):
        fetch(network_at([(0, at) for at in range(60)]), url, search)


def test_listed_distances_stay_and_gaps_are_named():
    network = network_at([(0, 0), (0, 1), (1, 1), (2, 2)])
    terminals, listed = (*network.terminals, Terminal("Nowhere")), np.full((5, 5), np.nan)
    listed[0, 1] = listed[0, 4] = 123
    network = Network(terminals, *complete(terminals, listed), network.months)
    with imitation(km=lambda start, end: None if (2, 2) in (start, end) else grid_km(start, end)) as url:
        roads = fetch(network, url)
    after = with_road_distances(network, roads)
    assert (after.km[0, 1], after.km[1, 0], after.km[0, 2], after.km[0, 4]) == (123, 100, 200, 123)
    assert after.km_source[0, 3] == KmSource.STRAIGHT_LINE
    assert with_road_distances(network, roads, keep_listed=False).km[0, 1] == 100
    unplaced, unrouted = map(str, roads.gaps())
    assert "Nowhere" in unplaced and "6 pairs" in unrouted and ": T0 → T3, T1 → T3" in unrouted
    with pytest.raises(HubnetError, match="terminals changed"):
        with_road_distances(replace(network, terminals=(Terminal("T0", lat=5, lon=5), *terminals[1:])), roads)


@pytest.mark.parametrize(
    "url", ["127.0.0.1:5000", "file:///tmp", "http://", "http://127.0.0.1:port", "http://[", ""]
)
def test_an_address_must_be_one(url):
    with pytest.raises(HubnetError, match="must be like"):
        Server(url)


def test_the_command_leaves_an_earlier_table_alone_when_nothing_listens(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("hubnet_core.inputs.km.osrm._wait", lambda *_: None)
    data, out = written(network_at(in_helsinki(2)), tmp_path / "data"), tmp_path / "km.csv"
    out.write_text("mine")
    assert (
        main(["distances", str(data), "--osrm", f"http://127.0.0.1:{unused_port()}", "--out", str(out)]) == 2
    )
    assert out.read_text() == "mine" and "could not be reached" in capsys.readouterr().err


def test_the_command_keeps_the_listed_days(tmp_path):
    network = replace(network_at([(1, 1), (1, 2)]), lane_days=(PairDays("T0", "T1", 2),))
    data = written(network, tmp_path)
    with imitation(lambda _: None) as url:
        assert main(["distances", str(data), "--osrm", url, "--out", str(data / "distances.csv")]) == 0
    fetched = read_network(data).network
    assert (fetched.km[0, 1], fetched.lane_days) == (100, network.lane_days)


THREE = [(-20, -45), (-21, -45), (-22, -44)]


def test_one_place_with_no_road_near_it_costs_only_its_own_distances():
    def refusing(path, usual):
        return (400, '{"code": "NoSegment"}') if "-44.0" in path else (200, json.dumps(usual))

    with imitation(table=refusing) as url:
        roads = fetch(network_at(THREE), url)
    assert (roads.pairs, roads.km[0, 1]) == (2, 100)
    assert ["far from any road" in str(gap) and "T2." in str(gap) for gap in roads.gaps()] == [True]


def test_an_old_server_that_only_says_where_it_moved_a_place_is_still_checked():
    def moving(_, usual):
        moved = [{"location": [lon, lat + 0.1 * (lon == -44)]} for lat, lon in THREE]
        return 200, json.dumps(usual | {"sources": moved, "destinations": moved})

    with imitation(table=moving) as url:
        roads = fetch(network_at(THREE), url)
    assert roads.pairs == 2 and roads.off_km == pytest.approx([0, 0, 11.1], abs=0.1)


def test_a_server_that_asks_for_a_pause_gets_it_unless_it_is_very_long(monkeypatch):
    pauses, busy = [], lambda request: (429, "") if request == 1 else None
    monkeypatch.setattr("hubnet_core.inputs.km.osrm._wait", lambda seconds, _: pauses.append(seconds))
    with imitation(busy, headers=[("Retry-After", "7")]) as url:
        assert fetch(network_at(THREE), url).pairs == 6 and pauses == [0, 7]
    with (
        imitation(busy, headers=[("Retry-After", "1800")]) as url,
        pytest.raises(HubnetError, match="30 minutes"),
    ):
        fetch(network_at(THREE), url)
