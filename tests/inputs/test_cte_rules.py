"""Each cargo counts once, on its own date, on documents that the official schemas accept."""

import random
from collections import Counter
from functools import cache
from importlib.resources import files

import pytest
from lxml import etree

from benchmarks.cte_documents import (
    BAURU,
    LETTER,
    SAO_PAULO,
    cte,
    event,
    event_reply,
    key,
    query_reply,
    reply,
    simplified,
)
from hubnet_core.inputs import read_files
from hubnet_core.outputs.files import zip_bytes
from tests.inputs.support import cautions_of, freight, left_out
from tests.inputs.test_cte import JAU, kg, named

CURITIBA, CASCAVEL = ("4106902", "CURITIBA", "PR"), ("4104808", "CASCAVEL", "PR")
IDS = {SAO_PAULO: "SAO", BAURU: "BAU", CURITIBA: "CWB", CASCAVEL: "CAC"}
TERMINALS = ("id;cidade;uf\n" + "".join(f"{id_};{town[1]};{town[2]}\n" for town, id_ in IDS.items())).encode()
PARTNER = "99888777000100"
SAME_CARGO = "a subcontract or a leg of another CT-e's cargo"
OTHER = cte(900, BAURU, SAO_PAULO, kg(7))
"""Freight that is never in doubt, for the cases that leave no other."""


@cache
def schema(root):
    name = {"cteProc": "procCTe", "cteSimpProc": "procCTeSimp", "CTe": "cte"}.get(root, root)
    return etree.XMLSchema(file=str(files("nfelib") / "cte" / "schemas" / "v4_0" / f"{name}_v4.00.xsd"))


def valid(documents):
    for tree in map(etree.fromstring, documents):
        schema(etree.QName(tree).localname).assertValid(tree)
    return documents


def read(*documents):
    """In both orders, which must agree."""
    forth, back = (
        read_files({"filiais.csv": TERMINALS} | named(each)) for each in (valid(documents), documents[::-1])
    )
    assert forth.network == back.network and left_out(forth) == left_out(back)
    return forth


def march(*documents):
    loads = freight(read(OTHER, *documents))
    assert list(loads) == ["2025-03"] and loads["2025-03"].pop("BAU>SAO") == 7
    return loads["2025-03"]


def leg(number, origin, destination, weight, *follows, service=2, **others):
    return cte(number, origin, destination, kg(weight), service=service, follows=follows, **others)


def letter(number, *corrections, **others):
    return event(number, LETTER, corrections=corrections, **others)


@pytest.mark.parametrize(
    "later",
    [
        *(leg(key(1, issuer=PARTNER), SAO_PAULO, CURITIBA, 1000, 1, service=each) for each in (1, 2, 3, 4)),
        simplified(2, [(SAO_PAULO, CURITIBA)], follows=[1]),
    ],
    ids=["subcontract", "redespacho", "intermediate", "multimodal", "simplified"],
)
def test_a_leg_counts_only_without_the_document_that_it_names(later):
    reading = read(cte(1, SAO_PAULO, CASCAVEL), later)
    assert freight(reading) == {"2025-03": {"SAO>CAC": 1000}}
    assert left_out(reading) == {SAME_CARGO: (1, 1000)} and SAME_CARGO in cautions_of(reading)
    assert march(later) == march(cte(1), event(1), later) == {"SAO>CWB": 1000}
    assert march(cte(1, modal="02"), later) == {"SAO>CWB": 1000}


def test_a_return_that_names_the_outward_document_is_freight_of_its_own():
    back = leg(2, CURITIBA, SAO_PAULO, 1000, 1, service=0)
    assert march(cte(1, SAO_PAULO, CURITIBA), back) == {"SAO>CWB": 1000, "CWB>SAO": 1000}


@pytest.mark.parametrize("middle", [{"modal": "02"}, {"status": 101}, {}], ids=["air", "cancelled", "road"])
def test_a_chain_is_followed_through_any_middle_link(middle):
    legs = leg(2, BAURU, CURITIBA, 1000, 1, **middle), leg(3, CURITIBA, CASCAVEL, 1000, 2)
    assert march(cte(1, SAO_PAULO, CASCAVEL), *legs) == {"SAO>CAC": 1000}


def test_a_leg_that_gathers_several_cargoes_counts_for_those_that_no_file_has():
    documents = cte(1, measures=kg(300)), leg(3, SAO_PAULO, CURITIBA, 1000, 1, 2)
    assert march(*documents) == {"SAO>BAU": 300, "SAO>CWB": 700}
    assert "only the rest of the weight" in cautions_of(read(*documents))


def test_legs_of_a_missing_document_are_one_load_end_to_end_and_else_its_parts():
    first = leg(3, SAO_PAULO, CURITIBA, 500, 1)
    assert march(first, leg(2, CURITIBA, CASCAVEL, 500, 1)) == {"SAO>CAC": 500}
    parts = first, leg(2, SAO_PAULO, CASCAVEL, 500, 1)
    assert march(*parts) == {"SAO>CWB": 500, "SAO>CAC": 500}
    assert "taken for a part of it): 2" in cautions_of(read(*parts))


def test_documents_that_name_each_other_count_once():
    assert march(leg(1, SAO_PAULO, BAURU, 50, 2), leg(2, SAO_PAULO, BAURU, 50, 1)) == {"SAO>BAU": 50}
    assert march(cte(1, kind=3, refers_to=2), cte(2, kind=3, refers_to=1)) == {"SAO>BAU": 1000}


def test_a_draft_gives_way_to_its_resend_and_shares_its_fate():
    draft = cte(key(1, code=77), measures=kg(999), status=None)
    assert march(draft, cte(1)) == march(draft, cte(1, status=None), reply(1, 100)) == {"SAO>BAU": 1000}
    assert march(draft, cte(1), event(1)) == march(draft, cte(1, status=301)) == {}
    assert march(draft, cte(1, status=539)) == {"SAO>BAU": 999}


def test_the_same_number_of_another_issuer_or_of_a_test_is_another_document():
    assert march(cte(1), cte(key(1, issuer=PARTNER))) == {"SAO>BAU": 2000}
    assert march(cte(1, status=None), cte(key(1, code=5), measures=kg(5), environment=2)) == {"SAO>BAU": 1000}


def substitute(number, original, weight=900):
    return cte(key(number, "2505"), measures=kg(weight), day="2025-05-06", kind=3, refers_to=original)


def test_a_substitute_takes_the_date_of_its_original():
    reading = read(cte(1, day="2025-03-14"), substitute(2, 1), substitute(3, key(2, "2505"), 800))
    assert (freight(reading), reading.dates) == ({"2025-03": {"SAO>BAU": 800}}, {"2025-03": (14,)})
    assert left_out(reading) == {"replaced by another": (2, 1900)}


def test_a_later_upload_knows_a_substitute_for_the_cargo_that_it_has():
    earlier, later = read(cte(1)).rows["2025-03"], read(cte(1), substitute(2, 1)).rows["2025-03"]
    assert later.among(earlier.digest).all()


def test_without_its_original_a_substitute_never_lands_in_the_later_month():
    with_march = read(OTHER, substitute(2, 1))
    assert with_march.dates == {"2025-03": (10,)} and "last date of its month" in cautions_of(with_march)
    assert freight(read(substitute(2, 1))) == {"2025-03": {"SAO>BAU": 900}}
    with_may = read(cte(key(5, "2505"), day="2025-05-02"), substitute(2, 1))
    assert freight(with_may) == {"2025-05": {"SAO>BAU": 1000}}
    assert "a month that is not in these files): 1, with 0.9 t" in cautions_of(with_may)


@pytest.mark.parametrize(
    ("others", "counts"),
    [
        ([event(1, status=None), event_reply(1, status=220)], True),
        ([event(1, status=None), event_reply(1, "", 220)], True),
        ([event(1, status=None), event_reply(1, status=220), event_reply(1)], False),
        ([event(1, status=None), event_reply(1, LETTER, 220)], False),
        ([event_reply(1)], False),
        ([event_reply(1, LETTER)], True),
        ([reply(1, 301)], False),
        ([reply(1, 225)], False),
        ([reply(1, 225), reply(1, 100)], True),
        ([reply(1, 204)], True),
        ([query_reply(1, 100)], True),
        ([query_reply(1, 101)], False),
    ],
    ids=range(12),
)
def test_replies_in_files_of_their_own_decide(others, counts):
    assert march(cte(1, status=None), *others) == ({"SAO>BAU": 1000} if counts else {})


def test_a_reply_is_no_stray_file_and_a_cancellation_without_one_is_said():
    answered = read(cte(1, status=None), reply(1, 100))
    assert not left_out(answered) and not answered.report.notes
    assert "no file has the reply" in cautions_of(read(OTHER, cte(1), event(1, status=None)))
    assert "no file has the reply" not in cautions_of(read(OTHER, cte(1), event(1)))


WEIGHT, TOWN = ("infQ", "qCarga", "1.250,5", 0), ("ide", "cMunFim", CURITIBA[0], 0)


@pytest.mark.parametrize(
    ("letters", "expected"),
    [
        ([letter(1, WEIGHT, TOWN)], {"SAO>CWB": 1250.5}),
        ([letter(1, ("ide", "xMunFim", "Cascavel", 0), ("ide", "UFFim", "PR", 0))], {"SAO>CAC": 1000}),
        ([letter(1, WEIGHT), letter(1, TOWN, sequence=2)], {"SAO>CWB": 1000}),
        ([letter(1, WEIGHT), letter(1, TOWN, sequence=2, status=522)], {"SAO>BAU": 1250.5}),
        ([letter(1, TOWN, status=None), event_reply(1, LETTER, 522)], {"SAO>BAU": 1000}),
        ([letter(1, ("compl", "xObs", "Entregar cedo", 0))], {"SAO>BAU": 1000}),
    ],
    ids=range(6),
)
def test_the_last_correction_letter_that_was_accepted_holds(letters, expected):
    reading = read(cte(1), *letters)
    assert freight(reading) == {"2025-03": expected}
    assert ("and was followed" in cautions_of(reading)) == (expected != {"SAO>BAU": 1000})


@pytest.mark.parametrize(("text", "item", "weight"), [("80", 2, 80), ("80", 0, 50), ("oitenta", 2, 50)])
def test_a_letter_must_say_which_measure_it_corrects_and_to_what(text, item, weight):
    reading = read(cte(1, measures=[("03", "CAIXAS", 4), *kg(50)]), letter(1, ("infQ", "qCarga", text, item)))
    assert freight(reading) == {"2025-03": {"SAO>BAU": weight}}
    assert ("is unclear" in cautions_of(reading)) == (weight == 50)


@pytest.mark.parametrize(
    ("state", "day", "time", "expected"),
    [
        ("35", "2025-04-01", "00:30:00+00:00", {"2025-03": (31,)}),
        ("35", "2025-04-01", "03:30:00+00:00", {"2025-04": (1,)}),
        ("13", "2025-04-01", "03:30:00+00:00", {"2025-03": (31,)}),
        ("35", "2025-03-31", "20:30:00-08:00", {"2025-04": (1,)}),
        ("35", "2025-03-31", "23:30:00-04:00", {"2025-03": (31,)}),
    ],
)
def test_the_date_is_the_issuers_own(state, day, time, expected):
    assert read(cte(state + key(1)[2:], day=day, time=time)).dates == expected


@pytest.mark.parametrize(
    ("measures", "expected", "caution"),
    [
        ([*kg(300), ("00", "M3", 900)], (300, 0), "far too large"),
        ([*kg(300), ("00", "M3", 900), ("00", "CUBAGEM", 2)], (300, 2), ""),
        ([*kg(300), ("00", "M3", 25)], (300, 25), "under 20 kg/m3"),
        ([("01", "PESO B.C.", 900), ("01", "PESO", 300)], (300, 0), ""),
        ([("01", "PESO P/ ICMS", 900), ("01", "PESO", 300)], (300, 0), ""),
        ([("00", "PESO BRUTO", 2), *kg(300)], (300, 2), ""),
        ([("00", "PESO BRUTO", 300)], (300, 0), "unit code"),
        ([("03", "KG", 300), ("01", "PESO CUBADO", 900)], (300, 0), "unit code"),
        ([("01", "TONELADAS", 7.5)], (7500, 0), "unit code"),
        ([("02", "PESO BRUTO", 7500)], (7500, 0), "unit code"),
        ([("00", "TON", 7.5), *kg(7500)], (7500, 0), ""),
    ],
)
def test_a_measure_goes_by_its_name_its_unit_and_its_size(measures, expected, caution):
    reading = read(cte(1, measures=measures))
    demand = reading.network.demand()
    assert (demand.weight_kg.sum(), demand.volume_m3.sum()) == expected
    assert caution in cautions_of(reading) and ("to check" in cautions_of(reading)) == bool(caution)


def test_a_simplified_ctes_other_measure_in_kg_is_its_weight():
    assert march(simplified(1, [(SAO_PAULO, BAURU)], [("03", "07", 12), ("01", "99", 640)])) == {
        "SAO>BAU": 640
    }


def test_a_simplified_cte_counts_if_the_same_terminals_serve_all_its_towns():
    reading = read(
        simplified(1, [(SAO_PAULO, BAURU), (SAO_PAULO, JAU)] * 495),
        simplified(2, [(SAO_PAULO, BAURU), (SAO_PAULO, CURITIBA)]),
    )
    assert freight(reading) == {"2025-03": {"SAO>BAU": 1000}} and reading.assumed == {"Jaú/SP": "BAU"}
    assert left_out(reading) == {"simplified, with one weight for several routes": (1, 1000)}


class History:
    """Writes the documents that one cargo may leave behind, by chance."""

    def __init__(self, chance):
        self.chance, self.documents, self.numbers = chance, [], iter(range(1, 10_000))

    def sometimes(self):
        return self.chance.random() < 0.35

    def issue(self, route, weight, month="2503", issuer="11222333000181", **fields):
        """An authorised document, perhaps after a draft, with a mistake that a letter corrects, or twice."""
        chance, number = self.chance, next(self.numbers)
        own, draft = (key(number, month, code, issuer) for code in (number, number + 50_000))
        if self.sometimes():
            self.documents += [cte(draft, *route, kg(1), status=chance.choice([None, 225]), **fields)]
        if self.sometimes():
            self.documents += [letter(own, ("infQ", "qCarga", "2", 1))] * self.sometimes()
            self.documents += [letter(own, ("infQ", "qCarga", str(weight), 1), sequence=2)]
            weight = 3
        statuses = chance.choice([[100], [None], [100, None], [100, 100]])
        self.documents += [cte(own, *route, kg(weight), status=each, **fields) for each in statuses]
        self.documents += [] if 100 in statuses else [chance.choice([reply, query_reply])(own, 100)]
        if self.sometimes():
            self.documents += [event(own, status=None), event_reply(own, status=220)]
        return own

    def cancel(self, own):
        ways = [[event(own)], [event(own, status=None), event_reply(own)], [query_reply(own, 101)]]
        self.documents += self.chance.choice(ways)

    def cargo(self, route, weight, day):
        """Returns the keys that a later leg may name it by."""
        chance, wrong = self.chance, self.chance.sample(list(IDS), 2)
        when = {"day": f"2025-03-{day:02}"}
        if self.sometimes():
            when = {"day": f"2025-03-{day + 1:02}" if day < 31 else "2025-04-01", "time": "00:30:00+00:00"}
        if self.sometimes():
            self.cancel(self.issue(wrong, 5, **when))
        versions = [(wrong, 4)] * chance.choice([0, 0, 1, 2]) + [(route, weight)]
        keys = [self.issue(*versions[0], **when)]
        for version in versions[1:]:
            keys.append(self.issue(*version, "2505", day="2025-05-06", kind=3, refers_to=keys[-1]))
        if self.sometimes():
            self.cancel(self.issue(wrong, 6, "2505", day="2025-05-20", kind=3, refers_to=keys[-1]))
        self.documents += [cte(next(self.numbers), kind=1, refers_to=keys[0])] * self.sometimes()
        return keys

    def leg(self, earlier):
        chance = self.chance
        follows = chance.sample(earlier, min(len(earlier), chance.randint(1, 3)))
        fields = {"day": "2025-04-02", "service": chance.randint(1, 4), "follows": follows}
        return self.issue(chance.sample(list(IDS), 2), chance.randint(1, 9000), "2504", PARTNER, **fields)


@pytest.mark.parametrize("seed", range(40))
def test_any_chain_of_documents_in_any_order_and_files_gives_back_its_cargo(seed):
    chance, cargo, keys = random.Random(seed), Counter(), []
    history = History(chance)
    for _ in range(chance.randint(1, 6)):
        route, weight, day = chance.sample(list(IDS), 2), chance.randint(10, 9000), chance.choice([3, 17, 31])
        cargo[day, IDS[route[0]], IDS[route[1]]] += weight
        keys += history.cargo(route, weight, day)
        for _ in range(chance.randint(0, 2)):
            keys.append(history.leg(keys))
    documents = valid(history.documents)
    chance.shuffle(documents)
    loose, packed = (documents[: (cut := chance.randint(0, len(documents)))], documents[cut:])
    together = b"<lote>%s</lote>" % b"".join(each.split(b"?>")[-1] for each in packed[::2])
    others = {"a.zip": zip_bytes(named(packed[1::2])), "lote.xml": together}
    reading = read_files({"filiais.csv": TERMINALS} | named(loose) | others)

    assert list(reading.network.months) == ["2025-03"]
    rows, ids, found = reading.rows["2025-03"], reading.network.ids, Counter()
    for day, origin, destination, weight in zip(
        rows.day, rows.origin, rows.destination, rows.weight_kg, strict=True
    ):
        found[day, ids[origin], ids[destination]] += weight
    assert found == cargo
    tallied = sum(count for reason, (count, _) in left_out(reading).items() if reason != "not a CT-e")
    assert len(rows.day) + tallied == sum(b"<infCte " in each for each in documents)
