"""The terminals' max_transfer_kg."""

import pytest

from hubnet_core.inputs import read_files
from hubnet_core.outputs.network_files import network_files
from tests.inputs.support import read, refusal, warnings_of


def tables(heading, value):
    return {
        "terminals": f"id;lat;lon;{heading}\nA;-20;-44;{value}\nB;-21;-45;\nC;-22;-46;0\n",
        "demand": "origin,destination,weight_kg\nA,B,5000\n",
    }


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("max_transfer_kg", "22500"),
        ("Capacidade transbordo (t/dia)", "22,5"),
        ("Capacidade de transbordo diária (kg)", "22.500"),
        ("Limite de transbordo", "22,5 t"),
    ],
)
def test_it_is_read_in_kg_and_an_empty_cell_is_no_limit(heading, value):
    network = read(**tables(heading, value)).network
    assert [terminal.max_transfer_kg for terminal in network.terminals] == [22_500, None, 0]


def test_doubtful_ones_are_named():
    assert "look like tonnes" in warnings_of(read(**tables("Capacidade de transbordo", "225")))
    assert "Give it per day" in str(refusal(**tables("Capacidade de transbordo (t/mês)", "4000")))
    assert "negative" in str(refusal(**tables("max_transfer_kg", "-1")))


@pytest.mark.parametrize("style", ["standard", "br"])
def test_it_is_exported_only_when_set_and_reads_back(style):
    network = read(**tables("max_transfer_kg", "22500,5")).network
    assert read_files(network_files(network, style)).network == network
    assert b"max_transfer_kg" not in network_files(read().network, style)["terminals.csv"]
