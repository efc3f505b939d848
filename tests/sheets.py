"""A small carrier with a sheet of lines, whose costs can be worked out by hand.

Four terminals lie on one road, 100 km apart: A, the hub H, B and C. A Toco costs 1 a km and a Truck 2.
"""

from dataclasses import replace

from hubnet_core.inputs import read_files
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget

_ROAD = "AHBC"
LINES = """line,calls,type,departs,weekdays,cost,keep
L1,A > H,Truck,20:00,,,
L2,H > A,Toco,01:00,,150,
L3,H > B,Toco,01:00,,,
L4,H > C,Toco,01:00,,,
L5,C > H,Toco,20:00,mon wed fri,,
L6,B > H,Truck,20:00,,,yes
"""
TRIPS_COST = 200 + 150 + 100 + 200 + 200 * 3 / 5 + 200
FILES = {
    "terminals.csv": "id,name,lat,lon,hub\n"
    "A,Assis,-22,-50,no\nH,Bauru,-22,-49,yes\nB,<b>Jaú</b>,-22,-48,no\nC,=Leme,-22,-47,no\n",
    "demand.csv": "origin,destination,weight_kg\nA,B,1000\nA,C,1000\nH,A,2000\nC,H,1500\nB,A,500\n",
    "distances.csv": "origin,destination,km\n"
    + "".join(
        f"{a},{b},{100 * abs(i - j)}\n" for i, a in enumerate(_ROAD) for j, b in enumerate(_ROAD) if a != b
    ),
    "fleet.csv": "type,capacity_kg,cost_per_km\nToco,6000,1\nTruck,12000,2\n",
    "lines.csv": LINES,
}
RULES = LoadSettings(clock=True, stops=1)
FLAGS = "--clock --stops 1 --quiet"


def carrier(lines=LINES, **rules):
    files = {name: text.encode() for name, text in (FILES | {"lines.csv": lines}).items()}
    settings = Settings(loads=replace(RULES, **rules), hub_source="today", budget=Budget(iterations=200))
    return Scenario(read_files(files).network, settings, "Carrier")


def data_folder(tmp_path, lines=LINES):
    folder = tmp_path / "data"
    folder.mkdir()
    for name, text in (FILES | {"lines.csv": lines}).items():
        if text:
            (folder / name).write_text(text, encoding="utf-8")
    return folder
