"""The timetable over the month's dates, and planning which days each line runs."""

from collections.abc import Callable
from functools import partial

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures import week as wording
from hubnet_core.scenario import Scenario
from hubnet_core.studies.week.planning import usual_on_time
from hubnet_core.studies.week.runs import can_run, has_dates, run_timetable
from hubnet_core.week.running import WeekRun
from pages.components.shell import charts, jobs, state, views, week_job, widgets
from pages.components.shell.text import plain, verdict_text

_HEIGHT, _ROWS_IN_SIGHT = 260, 6
_NOTICED = 0.005
MEAN_DAY = Message("This is the mean day, with every line running. For the month's real dates, see The week.")


def headline(t: Translator, scenario: Scenario) -> None:
    run = run_timetable(scenario)
    today = wording.other_today(scenario, run)
    said = [
        wording.headline(scenario, run),
        *state.memo("earlier_week", (scenario,), partial(wording.beside_earlier, scenario)),
    ]
    if warnings := list(wording.warnings(run)):
        st.warning(verdict_text(t, [*said, *warnings]), icon=":material/warning:")
    else:
        say = st.success if today and run.cost < today.cost else st.info
        say(plain(" ".join(map(t, said))))


def flag(t: Translator, scenario: Scenario) -> None:
    """A plan for the mean day may look cheap only because it has no room for the real ones."""
    if not (scenario.loads_current and can_run(scenario) and has_dates(scenario)):
        return
    on_time, usual = state.memo(
        "on_time", (scenario,), lambda: (run_timetable(scenario).on_time, usual_on_time(scenario))
    )
    if on_time < usual - _NOTICED:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text = t(
                "On your own dates, these lines deliver only {share:.1%} of the tonnes on time.",
                share=on_time,
            )
            st.warning(text, icon=":material/warning:")
            if not scenario.network.lines:  # else it is the toolbar's button
                start = partial(week_job.start, scenario)
                jobs.button(t("Plan the week"), key="plan_week_next", on_click=start)


def figures(t: Translator, scenario: Scenario) -> list[tuple[str, ...]]:
    period = t("Cost of the month" if has_dates(scenario) else "Cost of four simulated weeks")
    cost, *others = _values(t, run_timetable(scenario))
    names = t("Tonnes on time"), t("Trips a week"), t("Empty moves a week")
    return [(period, cost, t(wording.HOW_RUN)), *zip(names, others, strict=True)]


def _values(t: Translator, run: WeekRun) -> list[str]:
    empty = sum(each.vehicles * len(each.weekdays) for each in run.empties)
    return [t.money(run.cost), f"{t.number(100 * run.on_time, 1)}%", t.number(run.runs), t.number(empty)]


def beside_today(t: Translator, scenario: Scenario) -> None:
    run = run_timetable(scenario)
    if today := wording.other_today(scenario, run):
        names = [label for label, *_ in figures(t, scenario)]
        columns = {"": names, t("Today's lines"): _values(t, today), t("This timetable"): _values(t, run)}
        with st.container(width=620):
            views.text_table(pd.DataFrame(columns))


def of_the_mean_day(draw: Callable[..., None], t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    st.caption(t(MEAN_DAY))
    draw(t, scenario, plan)


def the_week(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    run = run_timetable(scenario)
    if plan.week is None:
        st.markdown(plain(t(wording.headline(scenario, run))), help=plain(t(wording.HOW_RUN)))
    _controls(t, scenario, plan)
    left, right = st.columns(2, gap="medium")
    with left:
        _curve(t, scenario, run)
    with right:
        _days(t, scenario, run)
    if notes := list(wording.notes(scenario, run)):
        st.caption(plain(" ".join(map(t, notes))))
    network = scenario.network
    if len(late := wording.late_lines(run, t)):
        st.markdown(f"**{t('Lines that cause lateness')}**", help=plain(t(wording.HOW_BLAMED)))
        height = 250 if len(late) > _ROWS_IN_SIGHT else None
        views.show_table(t, late, "late_lines", network, height=height, for_scripts=wording.late_lines(run))
    with st.expander(t("Day by day")):
        shown, exact = wording.by_day(scenario, run, t), wording.by_day(scenario, run)
        views.show_table(t, shown, "timetable_by_day", network, for_scripts=exact)
    with st.expander(t("Vehicles and empty moves of the week")):
        rows = [(kind.name, run.needed[kind.name], kind.available) for kind in network.fleet.types]
        fleet = pd.DataFrame(rows, columns=["vehicle_type", "needed", "available"])
        views.show_table(t, fleet.astype({"available": "Int64"}), "week_fleet", network, current=False)
        moves, exact = wording.empty_moves(run, t), wording.empty_moves(run)
        views.show_table(t, moves, "week_empty_moves", network, for_scripts=exact)


def _controls(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        usual = t.number(100 * usual_on_time(scenario), 1)
        widgets.remembered(
            st.number_input,
            t("Tonnes on time, at least (%)"),
            None,
            key=week_job.ON_TIME,
            min_value=1.0,
            max_value=100.0,
            step=0.5,
            format="%.1f",
            placeholder=usual,
            help=t("If empty: as asked of the earlier week, or else as today's lines, or else 98."),
            width=220,
        )
        jobs.button(
            t("Plan for this share") if plan.week else t("Plan the week"),
            key="plan_week",
            on_click=partial(week_job.start, scenario),
            primary=False,
            icon=":material/calendar_month:",
            help=t(
                "Chooses each line's weekdays and vehicles. Lines may change, to leave room for heavy days."
            ),
        )


def _curve(t: Translator, scenario: Scenario, run: WeekRun) -> None:
    cost, share = t("Cost (R$)"), t("Tonnes on time")
    marked = {t("This timetable"): (run.cost, run.on_time)}
    if today := wording.other_today(scenario, run):
        marked[t("Today's lines")] = today.cost, today.on_time
    points = pd.DataFrame([(name, *at) for name, at in marked.items()], columns=["name", "cost", "share"])
    axes = [
        alt.X(
            "share:Q",
            title=share,
            scale=alt.Scale(zero=False, padding=20),
            axis=alt.Axis(format=".2~%", tickCount=5),
        ),
        alt.Y("cost:Q", title=cost, scale=alt.Scale(zero=False, padding=20), axis=alt.Axis(format=",.0f")),
    ]
    tips = [
        alt.Tooltip("cost:Q", title=cost, format=",.0f"),
        alt.Tooltip("share:Q", title=share, format=".1%"),
    ]
    others = pd.DataFrame(run.week.curve or [(run.cost, run.on_time)], columns=["cost", "share"])
    curve = alt.Chart(others).mark_line(point=True, strokeWidth=1).encode(*axes, tooltip=tips)
    colours = alt.Color("name:N", scale=alt.Scale(domain=list(marked), range=charts.COLOURS[:2]))
    dots = alt.Chart(points).mark_point(size=200, filled=True, opacity=1).encode(*axes, colours, tooltip=tips)
    charts.show_chart(t, curve + dots, _HEIGHT)


def _days(t: Translator, scenario: Scenario, run: WeekRun) -> None:
    days = wording.by_day(scenario, run, t)
    numbers = days["date"].str[-2:] if "date" in days else days["simulated_day"].astype(str)
    days = days.assign(day=days["weekday"] + " " + numbers)
    late, cost = t("Late (t)"), t("Cost (R$)")
    bars = alt.Chart(days).encode(
        alt.X("day:O", sort=None, title=None, axis=alt.Axis(labelAngle=-90, labelOverlap=False)),
        alt.Y("late_t:Q", title=late),
        tooltip=[
            alt.Tooltip("day:O", title=" "),
            alt.Tooltip("late_t:Q", title=late, format=",.1f"),
            alt.Tooltip("on_time:Q", title=t("Tonnes on time"), format=".1%"),
            alt.Tooltip("cost:Q", title=cost, format=",.0f"),
        ],
    )
    charts.show_chart(t, bars.mark_bar(), _HEIGHT)
