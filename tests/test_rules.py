"""Each rule is declared once, and the command, the wording and the studies all follow from that."""

from dataclasses import fields, replace
from itertools import product

import pytest

from hubnet_core import HubnetError, LoadSettings, Scenario, Settings, load_sample
from hubnet_core.cli import build_parser
from hubnet_core.rules import RULES
from hubnet_core.studies.rule_switches import switches
from hubnet_core.studies.same_rules import CLOCK_SETTINGS, differences
from hubnet_core.timetable import ScheduledLine

OTHER_VALUES = {
    "extra_days": (1, "1"),
    "km_per_day": (500.0, "500"),
    "max_detour": (1.5, "1.5"),
    "one_next_stop": (True, None),
    "max_transfers": (None, "none"),
    "transfer_at": ("any", "any"),
    "handling_cost": (4.0, "4"),
    "split_above": (9_000.0, "9000"),
    "optional_types": (("truck",), None),
    "lanes": ("listed", "listed"),
    "forbidden_lanes": ((("1", "2"),), "1,2"),
    "stops": (2, "2"),
    "stop_cost": (80.0, "80"),
    "returns": ("counted", "counted"),
    "variation": (0.4, "0.4"),
    "late_cost": (50.0, "50"),
    "as_today": (True, None),
    "clock": (True, None),
    "ready": (19 * 60 + 30, "19:30"),
    "arrive_by": (6 * 60, "6:00"),
    "sort_hours": (1.5, "1.5"),
    "speed": (70.0, "70"),
    "stop_hours": (1.0, "1"),
    "shift_hours": (12.0, "12"),
    "turn_hours": (3.0, "3"),
    "limits": (False, None),
    "packing": ("swap", "swap"),
    "kept_lines": ((ScheduledLine("L1", ("1", "2"), "truck"),), None),
    "kept_routes": ((("1", "2", "3"),), None),
}
"""Than the default, and as the flag takes them."""
each_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.setting)


def example(**rules):
    return Scenario(load_sample("worked_example"), Settings(loads=LoadSettings(**rules)))


def test_every_setting_but_the_method_has_one_rule():
    assert sorted(["method", *(rule.setting for rule in RULES)]) == sorted(
        f.name for f in fields(LoadSettings)
    )


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule.flag], ids=lambda rule: rule.setting)
def test_a_flag_sets_its_rule_and_is_absent_unless_given(rule):
    (value, text), command = OTHER_VALUES[rule.setting], ["load", "data", "--out", "out"]
    flag = rule.flag.name.replace("--", "--no-") if value is False else rule.flag.name
    parsed = getattr(build_parser().parse_args([*command, flag, *filter(None, [text])]), rule.setting)
    assert value == (tuple(map(tuple, parsed)) if isinstance(parsed, list) else parsed)
    assert rule.setting not in build_parser().parse_args(command)


@each_rule
def test_a_changed_rule_is_named_when_two_plans_are_compared(rule):
    base = {"clock": True} if rule.setting in CLOCK_SETTINGS else {}
    before, changed = example(**base), example(**base, **{rule.setting: OTHER_VALUES[rule.setting][0]})
    assert [each.values["rule"] for each in differences(before.rules, changed.rules)] == [rule.title]


@each_rule
def test_of_two_values_at_most_one_only_restricts_the_other(rule):
    usual = LoadSettings(
        stops=rule.setting == "stop_cost", clock=type(rule).__base__.__module__.endswith("clock")
    )
    other = replace(usual, **{rule.setting: OTHER_VALUES[rule.setting][0]})
    assert rule.only_restricts(usual, usual) and rule.only_restricts(other, other)
    assert not (rule.only_restricts(usual, other) and rule.only_restricts(other, usual))


@pytest.mark.parametrize(
    ("setting", "value"),
    list(
        product(
            [
                "extra_days",
                "km_per_day",
                "max_detour",
                "handling_cost",
                "split_above",
                "stops",
                "stop_cost",
                "variation",
            ],
            [-1, float("nan"), float("inf")],
        )
    ),
)
def test_an_impossible_amount_is_refused(setting, value):
    with pytest.raises(HubnetError):
        LoadSettings(**{setting: value})


def test_a_switch_that_conflicts_gives_the_reason_that_the_settings_give():
    with pytest.raises(HubnetError) as refusal:
        LoadSettings(variation=0.4, stops=1)
    stops = next(each for each in switches(example(variation=0.4)) if each.rule == "stops")
    assert (stops.variant, stops.why_not) == (None, refusal.value.message)
