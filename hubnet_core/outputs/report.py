"""Pages to send or print: a scenario's report for a manager, and loading sheets for the docks."""

from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any

import jinja2
import pandas as pd

from hubnet_core import __version__
from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import maps, tables
from hubnet_core.outputs.assumptions import assumptions, period_text
from hubnet_core.outputs.current import exportable
from hubnet_core.outputs.display import for_display, formatted, proof_text, terminal_labels
from hubnet_core.scenario import Scenario


@dataclass(frozen=True)
class _Table:
    headings: list[str]
    numeric: list[bool]
    rows: list[tuple[str, ...]]


@dataclass(frozen=True)
class _Section:
    title: str
    text: str = ""
    figures: tuple[tuple[str, str, str], ...] = ()
    """Label, value and remark."""
    map_page: str = ""
    table: _Table | None = None
    points: tuple[str, ...] = ()


def report_html(scenario: Scenario, t: Translator) -> str:
    """One page that needs no network: figures, maps, vehicle counts and assumptions."""
    scenario = exportable(scenario)
    sections = []
    if scenario.load_plan:
        sections += _load_sections(scenario, scenario.load_plan, t)
    if scenario.comparison:
        table = _table(tables.hub_comparison(scenario.comparison), scenario, t)
        sections.append(_Section(t("Hub sets priced in vehicles"), table=table))
    if scenario.hub_plan:
        sections.append(_hub_section(scenario, scenario.hub_plan, t))
    sections.append(_Section(t("Assumptions"), points=tuple(map(t, assumptions(scenario)))))
    if scenario.load_plan:
        for title, table_of in (
            (t("Vehicles by terminal"), tables.terminal_counts),
            (t("Vehicles by lane"), tables.vehicle_counts),
        ):
            sections.append(_Section(title, table=_table(table_of(scenario.load_plan), scenario, t)))
    return _render("report.html", scenario, t, title=t("Network plan"), sections=sections)


def loading_sheets_html(scenario: Scenario, t: Translator, terminal: str | None = None) -> str:
    """The vehicles that leave a terminal and what each carries. Each terminal starts a printed page."""
    scenario = exportable(scenario)
    if scenario.load_plan is None:
        raise HubnetError(Message("Loading sheets need a load plan that matches the data and settings."))
    labels = terminal_labels(scenario.network)
    frame = tables.loading_sheet(scenario.load_plan, terminal)
    loads = _table(frame.loc[:, "origin":], scenario, t)
    sheets: dict[str, list[dict[str, Any]]] = {}
    for _, group in groupby(
        zip(frame.to_dict("records"), loads.rows, strict=True), lambda x: x[0]["vehicle"]
    ):
        records, rows = zip(*group, strict=True)
        trip, kg = records[0], sum(record["weight_kg"] for record in records)
        vehicle = {
            "name": trip["vehicle"],
            "heading": t("{type} to {terminal}", type=trip["vehicle_type"], terminal=labels[trip["to"]]),
            "weight": t("{kg:,.0f} kg, {fill:.0%} full", kg=kg, fill=trip["vehicle_fill"]),
            "table": _Table(loads.headings, loads.numeric, list(rows)),
        }
        sheets.setdefault(labels[trip["from"]], []).append(vehicle)
    words = {"empty": t("No vehicle leaves from here."), "signed": t("Checked by"), "date": t("Date")}
    return _render("loading_sheets.html", scenario, t, title=t("Loading sheet"), sheets=sheets, words=words)


def _load_sections(scenario: Scenario, plan: LoadPlan, t: Translator) -> list[_Section]:
    network, days, total = scenario.network, scenario.days, scenario.total_cost or 0.0
    period = t("{cost} over {days:,} dispatch days", cost=t.money(total * days), days=days)
    counts = ", ".join(f"{t.number(count)} × {name}" for name, count in plan.vehicle_counts.items() if count)
    direct = sum(not route.transfers for route in plan.routes)
    figures = (
        (t("Total cost per day"), t.money(total), period if days > 1 else t("Load plan and hubs")),
        (t("Load plan per day"), t.money(plan.cost), proof_text(plan, t)),
        (t("Hubs per day"), t.money(scenario.fixed_cost or 0.0), t("Hubs: {count:,}", count=len(plan.hubs))),
        (t("Vehicles per day"), t.number(len(plan.trips)), counts),
        (
            t("Freight per day"),
            f"{t.number(plan.weight_kg / 1000, 1)} t",
            t("Loads: {count:,}, direct: {direct:,}", count=len(plan.routes), direct=direct),
        ),
        (t("Fill"), f"{t.number(100 * plan.fill)}%", t("{km:,.0f} km driven per day", km=plan.km)),
    )
    labels = terminal_labels(network)
    hubs = t("Hubs: {names}.", names=", ".join(labels[hub] for hub in plan.hubs)) if plan.hubs else ""
    return [
        _Section("", figures=figures),
        _Section(t("Lanes"), hubs, map_page=maps.map_html(maps.lane_map(network, plan, t))),
        _Section(t("Vehicles by type"), table=_table(tables.fleet_totals(plan), scenario, t)),
    ]


def _hub_section(scenario: Scenario, plan: HubPlan, t: Translator) -> _Section:
    network, demand = scenario.network, scenario.hub_demand
    between = t(
        "Collection {collection}, between hubs {transfer}, distribution {distribution}",
        collection=t.money(plan.collection_cost),
        transfer=t.money(plan.transfer_cost),
        distribution=t.money(plan.distribution_cost),
    )
    figures = (
        (t("Hub model's cost per day"), t.money(plan.cost), proof_text(plan, t)),
        (t("Of which transport"), t.money(plan.cost - plan.fixed_cost), between),
        (t("Of which hubs"), t.money(plan.fixed_cost), t("Hubs: {count:,}", count=len(plan.hubs))),
    )
    return _Section(
        t("Hubs"),
        t(
            "The hub model prices freight per kg, as if every vehicle were full. Its cost is an estimate for"
            " choosing hubs; only a load plan prices them in vehicles."
        ),
        figures,
        maps.map_html(maps.hub_map(network, plan, t, demand=demand)),
        _table(tables.hub_tonnes(network, demand, plan), scenario, t),
    )


def _table(frame: pd.DataFrame, scenario: Scenario, t: Translator) -> _Table:
    shown = for_display(frame, scenario.network, t)
    numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in shown.dtypes]
    return _Table(list(shown.columns), numeric, list(formatted(shown, t).itertuples(index=False, name=None)))


def _render(template: str, scenario: Scenario, t: Translator, **content: Any) -> str:
    made_up = t("Made-up demand: these figures describe no real carrier.")
    return (
        _templates()
        .get_template(template)
        .render(
            language="pt-BR" if t.language == "pt" else t.language,
            name=scenario.name,
            period=t(period_text(scenario)),
            warning=made_up if scenario.made_up else "",
            maker=f"hubnet {__version__}",
            **content,
        )
    )


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("hubnet_core.outputs")
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
