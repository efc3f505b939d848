"""The report opens with its conclusion, and claims no more than is known."""

from dataclasses import replace

import pytest

from hubnet_core.cli.session import print_result
from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.outputs.for_people.report import report_html, what_if_report_html
from hubnet_core.scenario import HubComparison, PricedHubs
from hubnet_core.studies.changes import CloseHub
from hubnet_core.studies.what_if import run_what_if
from tests.outputs.support import AWKWARD_NAMES, november, planned, text_of

EN = Translator()


def with_earlier(**changes):
    scenario = november()
    return text_of(report_html(replace(scenario, earlier=replace(scenario.earlier, **changes)), EN))


def test_the_report_opens_with_cost_per_tonne_empty_returns_and_the_change():
    text = with_earlier()
    assert text.startswith(
        "Network plan One dispatch day of November 2026 The plan carries 40.0 t a day for 2,102, or 52.55"
        " a tonne; bringing empty vehicles back would add 542 a day. Compared with October 2026, the cost"
        " per tonne is up 17.3%, the daily cost is up 6.6% and the freight is down 9.1%. "
    )
    assert "Freight (t/day)| 44.0| 40.0| −4.0| −9.1%|" in text
    assert "1 load is rerouted, 1 is new and 1 has ended. The vehicles change on 3 lines." in text


def test_it_says_when_the_rules_differ_or_are_not_known():
    rules = november().rules
    text = with_earlier(rules=replace(rules, loads=replace(rules.loads, max_transfers=1)))
    assert "but the two plans' rules differ." in text
    assert "Most transfers per load: 2, but 1 in the earlier plan." in text
    assert "rules are not known" in with_earlier(rules=None)


def test_an_earlier_plan_without_figures_is_compared_by_its_vehicles():
    text = with_earlier(figures=None)
    assert "Total (units/day)| –| 2,102| –| –|" in text
    assert "Trips a day| 4| 5| +1| +25.0%|" in text


@pytest.mark.parametrize("month", [None, "", "2026-11"])
def test_an_earlier_plan_is_not_named_by_a_month_that_does_not_tell_it_apart(month):
    text = with_earlier(figures=replace(november().earlier.figures, month=month))
    assert "Compared with the earlier plan" in text and "Earlier plan| This plan|" in text


def test_only_hubs_that_the_model_chose_show_its_bound(capsys):
    allocated = planned()
    proved = replace(allocated.hub_plan, lower_bound=allocated.hub_plan.cost, solve_seconds=1.0)
    chosen = replace(allocated, hub_plan=proved)
    refined = replace(allocated, hub_plan=replace(proved, method="refined", lower_bound=proved.cost / 2))
    compared = chosen.with_comparison(HubComparison((PricedHubs("model", chosen.load_plan, 1000.0),), 1))
    for scenario, remark in (
        (chosen, "Proved optimal"),
        (allocated, "These hubs were given"),
        (refined, "judged by their cost in vehicles"),
        (compared, "judged by their cost in vehicles"),
    ):
        print_result(scenario)
        for text in (text_of(report_html(scenario, EN)), capsys.readouterr().out):
            assert remark in text and "At most" not in text
            assert ("Proved optimal" in text) == (scenario is chosen)
            assert ("the cheapest set found within your rules" in text) == (scenario is compared)


def test_a_what_if_opens_with_its_changes_and_their_effect():
    text = text_of(what_if_report_html(run_what_if(replace(planned(), made_up=True), [CloseHub("C")]), EN))
    assert "no real carrier. What changes Close the hub at Cotia The changes save 500 a day (25.4%)." in text
    assert "Total (units/day)| 1,972| 1,472| −500| −25.4%|" in text


def test_a_what_if_is_refused_once_its_baseline_has_changed():
    what_if = run_what_if(planned(), [CloseHub("C")])
    with pytest.raises(HubnetError, match="no longer match"):
        what_if_report_html(replace(what_if, baseline=november()), EN)


def test_names_in_a_what_if_are_never_markup():
    page = what_if_report_html(
        run_what_if(planned(names=("A", "B", AWKWARD_NAMES[0], "D")), [CloseHub("C")]), EN
    )
    assert "<img" not in page and f"Close the hub at {AWKWARD_NAMES[0]}" in text_of(page)
