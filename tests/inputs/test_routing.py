"""Today's routing."""

import random
from dataclasses import replace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs import InputError, read_files
from hubnet_core.loading import routed_paths
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import NextStop
from hubnet_core.outputs.figures import tables
from hubnet_core.outputs.files import csv_bytes, xlsx_bytes
from hubnet_core.outputs.network_files import network_files, routing_form
from tests.inputs.support import cautions_of, read, refusal
from tests.support import make_network

LIST = "terminal,destination,next\n"
ISLANDS = {"terminals": "id\nA\nB\nC\nD", "distances": "origin,destination,km\nA,B,100\nC,D,100"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("routing", LIST + "C,B,B\nA,B,C\nA,C,\nB,B,B\nA,B,C"),
        (
            "Roteamento atual",
            "Filial;Destino final;Próxima parada\nBauru;Vitória;Contagem\nA;C;direto\nC;B;-",
        ),
        ("triagem", "Origem;Destino;Via\nA;B;C\n;C;C\nC;B;B"),
    ],
)
def test_a_sort_table_is_read_in_order(name, text):
    assert read(**{name: text}).network.routing == (
        ("A", "B", "C", 0),
        ("A", "C", "C", 0),
        ("C", "B", "B", 0),
    )


@pytest.mark.parametrize("full_vehicles", [0, 2])
def test_an_exported_routing_reads_back(full_vehicles):
    network = read(
        terminals="id,lat,lon\n001,-22,-49\n=B,-20,-40\ndireto,-19,-44", demand="from,to,kg\n001,=B,5000"
    ).network
    rows = NextStop("001", "=B", "direto", full_vehicles), NextStop("direto", "=B", "=B")
    table, routed = tables.routing(rows), replace(network, routing=rows)
    for files in (
        {"routing.csv": csv_bytes(table)},
        {"routing.csv": csv_bytes(table, "br")},
        {"rede.xlsx": xlsx_bytes({"routing": table})},
        {"rede.xlsx": xlsx_bytes({"routing": routing_form(routed)})},
        {"routing.csv": network_files(routed)["routing.csv"]},
    ):
        reading = read_files(files, onto=network)
        assert (reading.network, cautions_of(reading)) == (routed, "")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,B,C\nA,C,C\nC,B,A", 'for "B" goes in a loop: "A" → "C" → "A". Correct one of the rows 2, 4.'),
        ("A,C,C\nA,B,A", 'row 3, column next: In today\'s routing, freight for "B" never leaves "A"'),
        ("A,B,C\nA,B,B", 'row 3, column next: At "A", freight for "B" goes to "B" here, but to "C" in row 2'),
        ("A,B,Contagen", 'row 2, column next: There is no terminal "Contagen". Did you mean "Contagem"?'),
    ],
)
def test_faults_name_the_terminals_and_the_rows(rows, words):
    error = refusal(routing=LIST + rows)
    assert words in str(error) and len(error.report.errors) == 1


@pytest.mark.parametrize(("row", "start"), [("A,D,C", "A"), ("A,D,B", "B")])
def test_a_dead_end_names_the_missing_road(row, start):
    assert f'row 2, column next: In today\'s routing, freight for "D" is stranded at "{start}"' in str(
        refusal(**ISLANDS, routing=LIST + row)
    )


def test_full_vehicles_are_whole_and_agree():
    heading = "terminal,destination,next,full_vehicles\n"
    assert '"1.5" is not a whole number' in str(refusal(routing=heading + "A,B,C,1.5"))
    assert "Row 2 gives another number" in str(refusal(routing=heading + "A,B,C,1\nA,B,C,"))


def test_new_distances_that_cut_the_routings_road_get_a_warning():
    joined = read(
        **ISLANDS | {"distances": ISLANDS["distances"] + "\nB,C,100"}, routing=LIST + "A,B,C"
    ).network
    reading = read_files({"distances.csv": ISLANDS["distances"].encode()}, onto=joined)
    assert reading.network.routing == joined.routing and 'stranded at "A"' in cautions_of(reading)


def test_a_routing_is_refused_exactly_when_some_load_cannot_follow_it():
    ids, chance, refused = "ABCD", random.Random(0), 0
    pairs = [(a, b) for a in ids for b in ids if a != b]
    network = make_network([[100 * (a != b) for b in ids] for a in ids], [(*pair, 5000) for pair in pairs])
    for _ in range(40):
        rows = tuple(NextStop(*pair, chance.choice(ids)) for pair in sorted(chance.sample(pairs, 4)))
        files = {"routing.csv": csv_bytes(tables.routing(rows))}
        try:
            routed_paths(network, network.demand(), LoadSettings(), rows)
        except HubnetError:
            refused += 1
            with pytest.raises(InputError, match=r"loop|never leaves"):
                read_files(files, onto=network)
        else:
            assert read_files(files, onto=network).network.routing == rows
    assert 5 < refused < 35
