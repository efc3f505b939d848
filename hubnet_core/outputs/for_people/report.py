"""The report for a manager, of a scenario or of a what-if: one page that opens with its conclusion."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import maps
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import delivery, money, tables, week
from hubnet_core.outputs.figures.capacities import docks_text
from hubnet_core.outputs.figures.fill import binding_fill
from hubnet_core.outputs.figures.line_sheet import breaches_in_words
from hubnet_core.outputs.figures.lines import with_passes
from hubnet_core.outputs.figures.plan_changes import PlanChanges
from hubnet_core.outputs.figures.side_by_side import SideBySide, beside_baseline, beside_earlier, beside_today
from hubnet_core.outputs.for_people.documents import Table, render
from hubnet_core.outputs.for_people.loading_sheets import loading_sheets_html
from hubnet_core.outputs.for_people.readable_tables import LISTINGS, vehicles_frame
from hubnet_core.outputs.maps.studies import change_map
from hubnet_core.outputs.names import Names, vehicles_text
from hubnet_core.outputs.wording.assumptions import assumptions, hub_proof_text
from hubnet_core.outputs.wording.conclusion import conclusion, earlier_name, earlier_notes
from hubnet_core.outputs.wording.display import for_display, proof_text
from hubnet_core.outputs.wording.findings import findings, week_notes
from hubnet_core.scenario import HubComparison, Scenario
from hubnet_core.state import freshness
from hubnet_core.studies.compare import LaneChange, lane_changes, vehicle_counts
from hubnet_core.studies.money.quote import quote
from hubnet_core.studies.verdicts import HUB_SETS, what_if_verdict
from hubnet_core.studies.what_if import WhatIf

__all__ = ["loading_sheets_html", "report_html", "what_if_report_html"]

_MOST_LISTED = 15
"""Late loads or detours. The tables of the plan have them all."""

_Figure = tuple[str, str, str]
"""Label, value and remark."""


@dataclass(frozen=True)
class _Section:
    title: str = ""
    lead: str = ""
    """A conclusion, set apart from the rest."""
    text: str = ""
    figures: Sequence[_Figure] = ()
    map_page: str = ""
    table: Table | None = None
    points: Sequence[str] = ()


def report_html(scenario: Scenario | Checked, t: Translator) -> str:
    """The conclusion, then figures, comparisons, maps, detours, assumptions and vehicle counts."""
    checked = Checked.of(scenario)
    scenario, earlier, plan = checked.scenario, checked.earlier, checked.scenario.load_plan
    t = t.with_reais(scenario.network.fleet.in_reais)
    opening = list(_opening(checked, t))
    if plan and earlier:
        notes = earlier_notes(scenario, earlier, PlanChanges.between(earlier, plan))
        title = t("Compared with {earlier}", earlier=earlier_name(scenario, earlier))
        table = (
            None if checked.today and earlier.is_today else _two_plans(beside_earlier(checked, earlier), t)
        )
        opening.append(_Section(title, table=table, points=list(map(t, notes))))
    if changes := checked.line_changes:
        names = Names(scenario.network)
        opening.append(_Section(t("Changes, line by line"), points=[t(e.describe(names)) for e in changes]))
    return _page(checked, opening, t, title=t("Network plan"), name=scenario.name)


def what_if_report_html(what_if: WhatIf, t: Translator) -> str:
    """The changes and their effect, the what-if beside its baseline, and then the what-if's own report."""
    freshness.WHAT_IF.require(what_if.run.stamp, what_if.baseline)
    baseline, checked = Checked.of(what_if.on_cheaper_baseline().baseline), Checked.of(what_if.scenario)
    old, new, network = baseline.scenario.load_plan, checked.scenario.load_plan, checked.scenario.network
    if old is None or new is None:
        raise HubnetError(freshness.OUT_OF_DATE)
    t = t.with_reais(what_if.baseline.network.fleet.in_reais)
    names, lanes = Names(network), lane_changes(vehicle_counts(old), vehicle_counts(new))
    headline, *notes = what_if_verdict(what_if)
    changes = [t(change.describe(names)) for change in what_if.run.changes]
    if what_if.run.stopped:
        notes.append(Message("The search was stopped early, so the what-if's cost may be too high."))
    opening = [
        _Section(t("What changes"), points=changes or [t("No change")]),
        _Section(lead=t(headline), text=_joined([*notes, *conclusion(checked)], t)),
        _Section(t("Beside the baseline"), table=_two_plans(beside_baseline(baseline, checked), t)),
    ]
    if quoted := quote(what_if):
        said, heaviest = (
            [*money.quote_text(quoted), money.WHY_TWO_COSTS],
            quoted.lanes.nlargest(_MOST_LISTED, "weight_kg"),
        )
        if len(heaviest) < len(quoted.lanes):
            said.append(
                Message("The heaviest {shown:,} of {count:,}.", shown=len(heaviest), count=len(quoted.lanes))
            )
        table = Table.of(for_display(heaviest.drop(columns="revenue", errors="ignore"), network, t), t)
        opening.insert(2, _Section(t("The quote, lane by lane"), text=_joined(said, t), table=table))
    if lanes:
        drawn = maps.map_html(change_map(network, new, lanes, t, earlier_hubs=old.hubs))
        title = t("The vehicles change on {count:line|lines}", count=len(lanes))
        opening.append(_Section(title, map_page=drawn, table=_changed_lanes(lanes, names, t)))
    points = list(map(t, findings(checked)))
    opening.append(_Section(t("The what-if's plan"), figures=_figures(checked, t), points=points))
    return _page(checked, opening, t, title=t("What-if"), name=what_if.scenario.name or what_if.baseline.name)


def _opening(checked: Checked, t: Translator) -> Iterator[_Section]:
    """The comparison with today leads, where there is one."""
    said, figures = _joined(conclusion(checked), t), _figures(checked, t)
    points = list(map(t, findings(checked)))
    if checked.week and (run := checked.timetable_run):
        lead, *notes = week_notes(checked)
        yield _Section(lead=t(lead), text=_joined([*notes, week.HOW_RUN], t))
        yield _listed("late_lines", week.late_lines(run, t).head(_MOST_LISTED), checked.scenario, t)
        yield _Section(t("The mean day on these lines"), text=said, figures=figures, points=points)
    elif today := checked.today:
        yield _Section(
            lead=t(today.headline), text=_joined(today.notes, t), table=_two_plans(beside_today(today), t)
        )
        yield _Section(t("This plan"), text=said, figures=figures, points=points)
    else:
        yield _Section(lead=said, figures=figures, points=points)


def _page(checked: Checked, opening: list[_Section], t: Translator, title: str, name: str) -> str:
    sections = [*opening, *_details(checked, t)]
    return render("report.html", checked.scenario, t, title=title, name=name, sections=sections)


def _details(checked: Checked, t: Translator) -> Iterator[_Section]:
    scenario, plan = checked.scenario, checked.scenario.load_plan
    if plan and plan.breaches:
        yield _breaches(t("Rules that are broken"), plan, scenario, t)
    if checked.today and checked.today.today.plan.breaches:
        yield _breaches(t("What today's lines break"), checked.today.today.plan, scenario, t)
    if scenario.comparison:
        yield _hub_sets(scenario, scenario.comparison, t)
    if plan:
        yield _listed("fleet_totals", tables.fleet_totals(plan, binding=True), scenario, t)
        yield _lanes(scenario, plan, t)
        yield from _deliveries(checked, plan, t)
    if scenario.hub_plan:
        yield _hubs(scenario, scenario.hub_plan, t)
    yield _Section(t("Assumptions"), points=list(map(t, assumptions(scenario, checked.empties))))
    if plan:
        yield _listed("terminal_counts", tables.terminal_counts(plan), scenario, t)
        yield _listed(*vehicles_frame(plan), scenario, t)


def _breaches(title: str, plan: LoadPlan, scenario: Scenario, t: Translator) -> _Section:
    found = breaches_in_words(plan.breaches, Names(scenario.network), t)
    cut = t("The first {shown:,} of {count:,}.", shown=_MOST_LISTED, count=len(found))
    return _Section(
        title, text=cut if len(found) > _MOST_LISTED else "", table=Table.of(found.head(_MOST_LISTED), t)
    )


def _figures(checked: Checked, t: Translator) -> list[_Figure]:
    scenario, plan, figures = checked.scenario, checked.scenario.load_plan, checked.figures
    if plan is None or figures is None:
        return []
    total, per_tonne, days = figures.total_cost, figures.cost_per_tonne, scenario.days
    period = t("{cost} over {days:,} dispatch days", cost=t.money(total * days), days=days)
    counts = ", ".join(f"{t.number(count)} × {name}" for name, count in plan.vehicle_counts.items() if count)
    direct = sum(not route.transfers for route in plan.routes)
    loads = t("{count:load|loads}, {direct:,} with no transfer", count=len(plan.routes), direct=direct)
    empty_km = t(
        "{km:,.0f} km, in the load plan's cost" if plan.empties else "{km:,.0f} km, not in the total cost",
        km=checked.empties.km,
    )
    loaded_km = t(
        "Each vehicle's legs weighted by km; {km:,.0f} km per day"
        if plan.has_stops
        else "{km:,.0f} km loaded per day",
        km=plan.km,
    )
    return [
        (t("Total cost per day"), t.money(total), period if days > 1 else t("Load plan and hubs")),
        (t("Cost per tonne"), "–" if per_tonne is None else t.money(per_tonne, 2), t("Load plan and hubs")),
        (t("Empty returns per day"), t.money(checked.empties.cost), empty_km),
        (t("Freight per day"), f"{t.number(plan.weight_kg / 1000, 1)} t", loads),
        (t("Load plan per day"), t.money(plan.cost), proof_text(plan, t, scenario.settings.loads)),
        (t("Hubs per day"), t.money(scenario.fixed_cost or 0.0), t("{count:hub|hubs}", count=len(plan.hubs))),
        (t("Trips per day"), t.number(len(plan.trips)), counts),
        (t("Fill"), f"{t.number(100 * binding_fill(plan))}%", loaded_km),
    ]


def _hub_sets(scenario: Scenario, comparison: HubComparison, t: Translator) -> _Section:
    """The hubs' names stand below the table, which has no room for them."""
    frame, names = tables.hub_comparison(comparison).drop(columns="hub_ids"), Names(scenario.network)
    return _Section(
        t("Hub sets priced in vehicles"),
        table=_listed("hub_comparison", frame, scenario, t).table,
        points=[
            t("{name}: {hubs}.", name=HUB_SETS[option.kind], hubs=names.listed(option.plan.hubs))
            + (f" {t(docks)}" if (docks := docks_text(option.plan, scenario.network)) else "")
            for option in comparison.distinct
            if option.plan.hubs
        ],
    )


def _lanes(scenario: Scenario, plan: LoadPlan, t: Translator) -> _Section:
    network = scenario.network
    hubs = t("Hubs: {names}.", names=Names(network).listed(plan.hubs)) if plan.hubs else ""
    return _Section(t("Lines"), text=hubs, map_page=maps.map_html(maps.lane_map(network, plan, t)))


def _deliveries(checked: Checked, plan: LoadPlan, t: Translator) -> Iterator[_Section]:
    scenario, service = checked.scenario, checked.service
    if service.late:
        late = delivery.late_table(service, checked.lateness).sort_values(
            "weight_kg", ascending=False, kind="stable"
        )
        shown = t("The heaviest {shown:,} of {count:,}.", shown=_MOST_LISTED, count=len(late))
        yield _first_loads("late_loads", with_passes(late, plan), shown, scenario, t)
    if service.detours:
        detours = delivery.detours_table(service).drop(columns=["detour", "direct_cost"])
        shown = t(
            "The {shown:,} with the most extra km, of {count:,}.", shown=_MOST_LISTED, count=len(detours)
        )
        yield _first_loads("detours", with_passes(detours, plan), shown, scenario, t)


def _first_loads(name: str, loads: pd.DataFrame, if_cut: str, scenario: Scenario, t: Translator) -> _Section:
    """A load's path names its ends, so they get no columns of their own."""
    first = loads.head(_MOST_LISTED).drop(columns=["origin", "destination", "part"])
    leading = [column for column in ("path", "passes") if column in first]
    shown = for_display(first[[*leading, *first.columns.drop(leading)]], scenario.network, t)
    text = if_cut if len(loads) > len(first) else ""
    return _Section(t(LISTINGS[name].title), text=text, table=Table.of(shown, t))


def _hubs(scenario: Scenario, plan: HubPlan, t: Translator) -> _Section:
    network, demand = scenario.network, scenario.hub_demand
    between = t(
        "Collection {collection}, between hubs {transfer}, distribution {distribution}",
        collection=t.money(plan.collection_cost),
        transfer=t.money(plan.transfer_cost),
        distribution=t.money(plan.distribution_cost),
    )
    return _Section(
        t("Hubs"),
        text=t(
            "The hub model prices freight per kg, as if every vehicle were full. Its cost is an estimate for"
            " choosing hubs; only a load plan prices them in vehicles."
        ),
        figures=(
            (t("Hub model's cost per day"), t.money(plan.cost), hub_proof_text(scenario, plan, t)),
            (t("Of which transport"), t.money(plan.cost - plan.fixed_cost), between),
            (t("Of which hubs"), t.money(plan.fixed_cost), t("{count:hub|hubs}", count=len(plan.hubs))),
        ),
        map_page=maps.map_html(maps.hub_map(network, plan, t, demand=demand)),
        table=_listed("hub_tonnes", tables.hub_tonnes(network, demand, plan), scenario, t).table,
    )


def _listed(name: str, frame: pd.DataFrame, scenario: Scenario, t: Translator) -> _Section:
    listing = LISTINGS[name]
    return _Section(t(listing.title), table=Table.of(listing.shown(frame, scenario, t), t))


def _two_plans(table: SideBySide, t: Translator) -> Table:
    def number(value: float | None, decimals: int) -> str:
        return "–" if value is None else t.number(value, decimals)

    def signed(value: float | None, decimals: int, unit: str = "") -> str:
        if value is None:
            return "–"
        sign = "" if round(value, decimals) == 0 else "+" if value > 0 else "−"
        return f"{sign}{t.number(abs(value), decimals)}{unit}"

    rows = [
        (
            t(pair.label),
            number(pair.before.shown, pair.before.decimals),
            number(pair.now.shown, pair.now.decimals),
            signed(pair.difference, pair.now.decimals),
            signed(None if pair.share is None else 100 * pair.share, 1, "%"),
        )
        for pair in table.pairs
    ]
    return Table(["", *table.headings(t)], [False, True, True, True, True], rows)


def _changed_lanes(lanes: Sequence[LaneChange], names: Names, t: Translator) -> Table:
    rows = [
        (names.path(lane.calls), vehicles_text(lane.before), vehicles_text(lane.after))
        for lane in sorted(lanes, key=lambda lane: list(map(names.order, lane.calls)))
    ]
    headings = [t("Line"), t("Baseline"), t("What-if")]
    return Table(headings, [False] * len(headings), rows)


def _joined(sentences: Iterable[Message], t: Translator) -> str:
    return " ".join(map(t, sentences))
