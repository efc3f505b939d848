"""A replanned month: the trade-off between cost and changes, and the changes of the option picked."""

from collections.abc import Sequence
from functools import partial

import altair as alt
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.outputs import studies_tables
from hubnet_core.outputs.display import for_display, styled
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.studies_files import replan_files, replan_summary
from hubnet_core.scenario import Scenario
from hubnet_core.studies.replan import Replan, TradeOff
from pages.components import charts, state, study_views, views, widgets
from pages.components.text import month_label, plain


def show_replan(t: Translator, scenario: Scenario, result: TradeOff) -> None:
    figures = st.container()
    left, right = st.columns([9, 8], gap="medium")
    with right:
        option = _pick_option(t, result)
        charts.show_chart(t, _chart(t, result, option), height=255)
        _actions(t, scenario, result, option)
    with figures:
        views.figures(_figures(t, _adopted(scenario, result, option), option))
    with left:
        study_views.show_change_map(t, scenario.network, option.plan, option.lane_changes)
    _reroutes(t, scenario, option)
    study_views.changed_lanes(t, scenario.network, option.lane_changes)


def _adopted(scenario: Scenario, result: TradeOff, option: Replan) -> Scenario:
    """The scenario with the option as its load plan, for that month and on those hubs."""
    hubs, moved = option.plan.hubs, scenario.with_settings(month=result.month)
    chosen = scenario.settings.hub_source == "chosen" and scenario.hub_plan and scenario.hub_plan.hubs == hubs
    if not chosen:
        source = "today" if hubs == scenario.network.todays_hubs else "picked"
        moved = moved.with_settings(hub_source=source, picked_hubs=hubs)
    return moved.with_load_plan(option.plan)


def _figures(t: Translator, planned: Scenario, option: Replan) -> list[Sequence[str]]:
    counts = replan_summary(option)
    cost = " · ".join(filter(None, [t("Cost per day"), month_label(t, planned.settings.month)]))
    moved = t("{moved:,} of {count:,}", moved=len(option.reroutes), count=option.continuing)
    return [
        (
            cost,
            t.money(planned.total_cost or 0.0),
            t("Vehicles, handling and hubs. The change charge is not in it."),
        ),
        (t("Loads rerouted"), moved, t("Of the loads that are in both plans.")),
        (t("Loads new / ended"), f"{t.number(option.new_loads)} / {t.number(option.ended_loads)}"),
        (
            t("Vehicles added / removed"),
            f"{t.number(counts['vehicles_added'])} / {t.number(counts['vehicles_removed'])}",
        ),
        (
            t("Change charge"),
            t.money(option.change_charge),
            t("The change cost times the loads rerouted. It steers the plan, and nobody is paid it."),
        ),
    ]


def _pick_option(t: Translator, result: TradeOff) -> Replan:
    options = {option.change_cost: option for option in result.options}
    cheapest = min(option.plan.cost for option in result.options)

    def describe(change_cost: float) -> str:
        option = options[change_cost]
        price = t("{cost} a change", cost=t.money(change_cost, 0 if change_cost == round(change_cost) else 2))
        return t(
            "{price}: {count:,} rerouted, {extra:.1%} above the cheapest",
            price=t("Forced only") if change_cost > option.plan.cost else price,
            count=len(option.reroutes),
            extra=option.plan.cost / cheapest - 1 if cheapest else 0.0,
        )

    # The key follows the run, so that a new one opens on the change cost that was asked for.
    key = f"replan_option.{hash(tuple((o.change_cost, o.plan.solve_seconds) for o in result.options))}"
    label = t("Fewer changes, or a lower cost")
    return options[
        widgets.remembered(
            st.selectbox, label, result.change_cost, key=key, options=list(options), format_func=describe
        )
    ]


def _chart(t: Translator, result: TradeOff, picked: Replan) -> alt.LayerChart:
    table = studies_tables.trade_off_table(result)
    rerouted, cost = t("Loads rerouted"), t("Load plan (R$/day)")
    base = alt.Chart(table).encode(
        alt.X("rerouted:Q", title=rerouted, axis=alt.Axis(tickMinStep=1, format="d")),
        alt.Y("load_cost:Q", title=cost, scale=alt.Scale(zero=False), axis=alt.Axis(format=",.0f")),
        tooltip=[
            alt.Tooltip("rerouted:Q", title=rerouted),
            alt.Tooltip("load_cost:Q", title=cost, format=",.0f"),
        ],
    )
    ring = base.mark_point(size=260, color=charts.VERMILION, strokeWidth=3)
    return base.mark_line(point=True) + ring.transform_filter(alt.datum.change_cost == picked.change_cost)


def _actions(t: Translator, scenario: Scenario, result: TradeOff, option: Replan) -> None:
    def adopt() -> None:
        state.edit(partial(_adopted, result=result, option=option))
        state.notify(Message("This is now the load plan. Save the scenario to start from it next month."))

    planned, style = _adopted(scenario, result, option), state.workspace().csv_style
    in_use = scenario.loads_current and scenario.load_plan == option.plan
    with st.container(horizontal=True, gap="xsmall"):
        label = t("This is the load plan") if in_use else t("Use as the load plan")
        st.button(label, key="adopt_replan", on_click=adopt, disabled=in_use, icon=":material/check:")
        views.download(
            t("All files (ZIP)"),
            "hubnet_replan.zip",
            lambda: zip_bytes(replan_files(planned, option, style, t)),
        )


def _reroutes(t: Translator, scenario: Scenario, option: Replan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        study_views.heading(t("Loads that change path: {count:,}", count=len(option.reroutes)))
        views.csv_download(t, studies_tables.changes(option), "changes")
    if option.forced:
        st.caption(
            plain(
                t(
                    "Forced, because the earlier path is no longer allowed: {count:,}",
                    count=len(option.forced),
                )
            )
        )
    if option.reroutes:
        name = study_views.naming(scenario.network)
        table = studies_tables.reroutes(option).drop(columns="change")
        table["old_path"] = [" → ".join(map(name, reroute.earlier_path)) for reroute in option.reroutes]
        table["new_path"] = [" → ".join(map(name, reroute.route.path)) for reroute in option.reroutes]
        headings = {"old_path": t("Earlier path"), "new_path": t("New path"), "forced": t("Forced")}
        st.dataframe(styled(for_display(table, scenario.network, t, headings), t), hide_index=True)
