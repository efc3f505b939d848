"""A replanned month: the trade-off between cost and changes, and the changes of the option picked."""

import altair as alt
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures import studies_tables
from hubnet_core.outputs.maps.layers import VERMILION
from hubnet_core.outputs.studies_files import replan_files
from hubnet_core.outputs.wording.display import for_display, styled
from hubnet_core.scenario import Scenario
from hubnet_core.studies.monthly.replan import Replan, TradeOff, adopted
from pages.components.shell import charts, plan_pair, rules, state, two_months, views, widgets
from pages.components.shell.text import plain


def show_replan(t: Translator, scenario: Scenario, result: TradeOff) -> None:
    left, right = st.columns([8, 9], gap="medium")
    with right:
        above = st.container(gap="xsmall")
        with st.expander(t("Fewer changes, or a lower cost")):
            option = _pick_option(t, result, scenario.load_plan)
            charts.show_chart(t, _chart(t, result, option), height=255)
            rules.say_if_expected(t, scenario)
    planned = adopted(scenario, option, result.month)
    with above:
        two_months.side_by_side(t, planned, option.earlier)
        _actions(t, scenario, planned, option)
    with left:
        plan_pair.show_change_map(t, scenario.network, option.plan, option.lane_changes)
    is_told = plan_pair.changed_lines(t, scenario.network, option.earlier, option.plan)
    _reroutes(t, scenario, option)
    if not is_told:
        plan_pair.changed_lanes(t, scenario.network, option.lane_changes)


def _pick_option(t: Translator, result: TradeOff, in_use: LoadPlan | None) -> Replan:
    options = {option.change_cost: option for option in result.options}
    cheapest = min(option.plan.judged_cost for option in result.options)

    def describe(change_cost: float) -> str:
        option = options[change_cost]
        price = t("{cost} a change", cost=t.money(change_cost, 0 if change_cost == round(change_cost) else 2))
        return t(
            "{price}: {count:,} rerouted, {extra:.1%} above the cheapest",
            price=t("Forced only") if change_cost > option.plan.cost else price,
            count=len(option.reroutes),
            extra=option.plan.judged_cost / cheapest - 1 if cheapest else 0.0,
        )

    # The key follows the run, so that a new one opens on the plan in use, or else on the one asked for.
    key = f"replan_option.{hash(tuple((o.change_cost, o.plan.solve_seconds) for o in result.options))}"
    label = t("Fewer changes, or a lower cost")
    return options[
        widgets.remembered(
            st.selectbox,
            label,
            next(
                (cost for cost in (result.change_cost, *options) if options[cost].plan == in_use),
                result.change_cost,
            ),
            key=key,
            options=list(options),
            format_func=describe,
            label_visibility="collapsed",
        )
    ]


def _chart(t: Translator, result: TradeOff, picked: Replan) -> alt.LayerChart:
    table = studies_tables.trade_off_table(result)
    rerouted, cost = t("Loads rerouted"), t("Load plan (R$/day)")
    if "expected_cost" in table:
        table, cost = table.assign(load_cost=table["expected_cost"]), t("Load plan, expected (R$/day)")
    base = alt.Chart(table).encode(
        alt.X("rerouted:Q", title=rerouted, axis=alt.Axis(tickMinStep=1, format="d")),
        alt.Y("load_cost:Q", title=cost, scale=alt.Scale(zero=False), axis=alt.Axis(format=",.0f")),
        tooltip=[
            alt.Tooltip("rerouted:Q", title=rerouted),
            alt.Tooltip("load_cost:Q", title=cost, format=",.0f"),
        ],
    )
    ring = base.mark_point(size=260, color=VERMILION, strokeWidth=3)
    return base.mark_line(point=True) + ring.transform_filter(alt.datum.change_cost == picked.change_cost)


def _actions(t: Translator, scenario: Scenario, planned: Scenario, option: Replan) -> None:
    """The terminals get only the plan in use, since that is the one that next month will start from."""

    def adopt() -> None:
        state.edit(lambda current: adopted(current, option, planned.settings.month))
        widgets.forget("replan.source")  # "the current load plan" now means another
        state.notify(Message("This is now the load plan. Save the scenario to start from it next month."))

    if not (scenario.loads_current and scenario.load_plan == option.plan):
        label, adopts = t("Use as the load plan"), widgets.guarded(adopt)
        st.button(label, key="adopt_replan", type="primary", on_click=adopts, icon=":material/check:")
        return
    style = state.workspace().csv_style
    two_months.downloads(t, planned, option.earlier, lambda: replan_files(planned, option, style, t))
    st.caption(t("This is now the load plan. Save the scenario to start from it next month."))


def _reroutes(t: Translator, scenario: Scenario, option: Replan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        plan_pair.heading(t("{count:load changes|loads change} path or line", count=len(option.reroutes)))
        views.csv_download(t, studies_tables.changes(option), "changes")
    if option.forced:
        st.caption(
            plain(
                t(
                    "{count:change is|changes are} forced, because the earlier path is no longer allowed",
                    count=len(option.forced),
                )
            )
        )
    if option.reroutes:
        table = studies_tables.reroutes(option).drop(columns="change")
        if option.has_stops:  # The lines come first, since the paths may well be the same.
            paths = ["old_path", "new_path", "forced"]
            table = table[[*table.columns.drop(paths), *paths]]
        st.dataframe(styled(for_display(table, scenario.network, t), t), hide_index=True)
