"""CT-e XML as demand."""

import pytest

from benchmarks.cte_documents import BAURU, SAO_PAULO, cte, event
from hubnet_core.cli import main
from hubnet_core.inputs import InputError, read_files, read_network
from hubnet_core.inputs.cte import files as cte_files
from hubnet_core.outputs.files import zip_bytes
from tests.inputs.support import cautions_of, freight, left_out

TERMINALS = "id;cidade;uf;hub\nSAO;São Paulo;SP;sim\nBAU;Bauru;SP;não".encode()
JAU = ("3525300", "JAU", "SP")


def kg(amount):
    return [("01", "PESO BRUTO", amount)]


def named(documents):
    return {f"{number}.xml": data for number, data in enumerate(documents)}


def read(*documents, **others):
    return read_files({"filiais.csv": TERMINALS} | named(documents) | others)


@pytest.mark.parametrize("order", [1, -1])
def test_only_freight_that_moved_counts_and_the_rest_is_tallied(order):
    documents = [
        *(cte(1), cte(1)),
        *(cte(2, measures=kg(20)), event(2)),
        cte(3, measures=kg(30), status=101),
        *(cte(4, measures=kg(40), layout="3.00"), cte(5, kind=2, refers_to=4, layout="3.00")),
        cte(6, measures=kg(45), kind=3, refers_to=4, layout="3.00"),
        cte(7, kind=1, refers_to=1),
        *(cte(8, measures=kg(80)), event(8, status=220), event(8, kind="110110")),
        *(cte(9, measures=kg(9)), cte(10, measures=kg(10), kind=3, refers_to=9), event(10)),
        cte(11, measures=kg(11), status=301),
        cte(12, measures=kg(12), environment=2),
        cte(13, measures=[("03", "CAIXAS", 5)]),
        cte(14, destination=("9999999", "EXTERIOR", "EX"), measures=kg(14)),
        cte(15, measures=kg(15)).replace(b"<mod>57", b"<mod>67"),
        b"<nfeProc/>",
    ]
    reading = read(*documents[::order])
    assert freight(reading) == {"2025-03": {"SAO>BAU": 1000 + 45 + 80 + 9}}
    assert left_out(reading) == {
        "a duplicate": (1, 1000),
        "cancelled": (3, 60),
        "replaced by another": (1, 40),
        "an annulment": (1, 0),
        "complementary": (1, 0),
        "not authorised": (1, 11),
        "issued as a test": (1, 12),
        "no weight": (1, 0),
        "starts or ends abroad": (1, 14),
        "passengers, valuables or luggage": (1, 15),
        "not a CT-e": (1, None),
    }
    assert reading.report.tallies["demand"].read == (4, 1134)


@pytest.mark.parametrize(
    ("measures", "expected"),
    [
        (
            [("01", "PESO CUBADO", 900), ("01", "PESO BASE DE CÁLCULO", 900), ("01", "Peso Real", 500)],
            (500, 0),
        ),
        ([("01", "PESO LIQUIDO", 450), ("02", "PESO BRUTO", 0.5), ("00", "CUBAGEM", 3)], (500, 3)),
        ([("01", "PESO AFERIDO", 0), ("01", "PESO TAXADO", 900), ("01", "PESO DECLARADO", 500)], (500, 0)),
        (
            [("01", "VOLUMES", 12), ("01", "KG", 500), ("00", "PESO CUBADO", 900), ("04", "LITROS", 7)],
            (500, 0),
        ),
        ([("01", "04", 900), ("01", "02", 500), ("00", "01", 3)], (500, 3)),
    ],
)
def test_the_real_weight_is_picked(measures, expected):
    demand = read(cte(1, measures=measures)).network.demand()
    assert (demand.weight_kg.sum(), demand.volume_m3.sum()) == expected


def test_a_charged_weight_is_a_last_resort_and_is_said():
    assert "only a cubed or charged weight" in cautions_of(
        read(cte(1, measures=[("01", "PESO TAXADO", 900)]))
    )


def test_encodings_and_a_missing_namespace_do_not_matter():
    text = cte(1, origin=("3550308", "SÃO PAULO", "SP")).decode()
    bare = text.replace(' xmlns="http://www.portalfiscal.inf.br/cte"', "")
    for data in (
        text.encode("utf-16"),
        text.encode("cp1252"),
        f"\n{text}".encode("utf-8-sig"),
        bare.encode(),
    ):
        assert freight(read(data)) == {"2025-03": {"SAO>BAU": 1000}}


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (cte(2)[:900], "damaged at line 1"),
        (b"", "damaged"),
        (cte(2, day="2025-13-01"), "field dhEmi"),
        (cte(2).replace(b"1000.0000", b"nan"), "field qCarga"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "document type"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'.encode("utf-16"), "document type"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'.encode("utf-16-le"), "damaged"),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_be_read_is_named_and_counted(data, said):
    reading = read(**{"março.zip": zip_bytes({"good.xml": cte(1), "a/bad.xml": data})})
    assert str(reading.report.cautions[0]).startswith("março.zip/a/bad.xml: ") and said in cautions_of(
        reading
    )
    assert left_out(reading) == {"a file that cannot be read": (1, None)}


def test_a_damaged_zip_is_named():
    with pytest.raises(InputError, match=r"(?s)no CT-e with freight.*a\.zip: It cannot be opened"):
        read(**{"a.zip": zip_bytes(named([cte(1)]))[:-30]})


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(cte_files, "MAX_UNPACKED_BYTES", 2 * 1024**2)
    with pytest.raises(InputError, match=r"a\.zip: It unpacks to more than 2 MB"):
        read(**{"a.zip": zip_bytes(named([b" " * 1024**2] * 3))})


def test_a_demand_table_beside_them_is_not_counted_twice():
    reading = read(cte(1), **{"demanda.csv": b"Origem;Destino;Peso\nSAO;BAU;1000"})
    assert freight(reading) == {"": {"SAO>BAU": 1000}} and "not read as CT-e" in cautions_of(reading)


@pytest.fixture
def folder(tmp_path):
    (xml := tmp_path / "data" / "xml" / "2025").mkdir(parents=True)
    (tmp_path / "data" / "filiais.csv").write_bytes(TERMINALS)
    (xml / "1.XML").write_bytes(cte(1, SAO_PAULO, JAU, kg(8000), "2025-03-31"))
    inner = zip_bytes(named([cte(2, BAURU, SAO_PAULO, kg(3000))]))
    (xml / "more.zip").write_bytes(zip_bytes({"inner.zip": inner, "__MACOSX/._1.xml": b"\0"}))
    return tmp_path / "data"


def test_subfolders_and_zips_are_read_with_progress(folder):
    calls = []
    for demand in ([], [folder / "xml"], [folder / "xml/2025/1.XML", folder / "xml/2025/more.zip"]):
        reading = read_network(folder, demand=demand, on_progress=lambda *call: calls.append(call))
        assert freight(reading) == {"2025-03": {"SAO>BAU": 8000, "BAU>SAO": 3000}}
        assert reading.dates == {"2025-03": (10, 31)} and not left_out(reading)
    assert calls == [(2, 2)] * 3


def test_the_command_counts_their_dates_and_writes_what_it_assumed(folder, tmp_path, capsys):
    out = tmp_path / "out"
    assert (
        main(["hubs", str(folder), "--out", str(out), "--days", "auto", "--iterations", "5", "--report"]) == 0
    )
    assert "Read 2 of 2 CT-e files" in capsys.readouterr().err
    assert "Jaú,SP,3525300,BAU,yes" in (out / "assumed_towns.csv").read_text(encoding="utf-8")
    report = (out / "hubnet_report.html").read_text(encoding="utf-8")
    assert "freight of 1 town is assumed" in report and "over 2 dispatch days" in report


def test_dates_that_count_as_one_day_are_told_once_and_head_the_report(folder, tmp_path, capsys):
    assert main(["hubs", str(folder), "--out", str(tmp_path / "out"), "--iterations", "5", "--report"]) == 0
    printed = capsys.readouterr()
    assert "shipments on 2 dates" in printed.err and "different dates" not in printed.out
    assert "2 different dates" in (tmp_path / "out" / "hubnet_report.html").read_text(encoding="utf-8")


def test_documents_are_kept_date_by_date():
    documents = cte(1, day="2025-03-31"), cte(2, measures=kg(20)), cte(3, measures=kg(30))
    shipments = read(*documents).network.dated["2025-03"]
    assert list(map(str, shipments.dates)) == ["2025-03-10", "2025-03-31"]
    assert shipments.weight_kg.tolist() == [50, 1000]
