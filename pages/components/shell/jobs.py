"""Starting background jobs from a page, and the panel that follows them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from hubnet_core.editing import merged, with_unfinished
from hubnet_core.language import Message, Translator
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget, Search
from hubnet_core.state.freshness import Basis
from pages.components.shell import state
from pages.components.shell.text import plain
from pages.components.shell.widgets import guarded
from pages.components.shell.worker import Job, preparation

POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Outcome:
    value: Any
    scenario: Scenario
    """What the study was started on."""

    def is_current(self, basis: Basis, scenario: Scenario) -> bool:
        return scenario is self.scenario or basis.holds(basis.stamp(self.scenario), scenario)


def running() -> bool:
    return state.workspace().busy


def button(
    label: str,
    *,
    key: str,
    on_click: Callable[[], None],
    primary: bool = True,
    disabled: bool = False,
    **options: Any,
) -> None:
    """A button that starts a job, and so waits its turn while another runs."""
    kind: Any = "primary" if primary else "secondary"
    st.button(
        label, key=key, on_click=guarded(on_click), type=kind, disabled=disabled or running(), **options
    )


def solve(title: Message, work: Callable[[Scenario, Search], Scenario], budget: Budget | None = None) -> None:
    """Run `work` and merge its results into the scenario as it is by then."""
    workspace = state.workspace()

    def deliver(before: Scenario, after: Scenario) -> None:
        workspace.edit(lambda current: merged(current, before, after))

    workspace.start(title, work, deliver, budget, with_unfinished)


def study(
    name: str,
    title: Message,
    work: Callable[[Scenario, Search], Any],
    budget: Budget | None = None,
    then: Callable[[Scenario, Any], Scenario] | None = None,
) -> None:
    """Run `work` and keep its answer beside the scenario, for `outcome(name)`. `then` edits the scenario."""
    workspace = state.workspace()

    def deliver(before: Scenario, answer: Any) -> None:
        workspace.kept[f"outcome.{name}"] = Outcome(answer, before)
        if then:
            workspace.edit(lambda current: then(current, answer))

    workspace.start(title, work, deliver, budget)


def keep_outcome(name: str, answer: Any, scenario: Scenario) -> None:
    state.kept()[f"outcome.{name}"] = Outcome(answer, scenario)


def outcome(name: str) -> Outcome | None:
    return state.kept().get(f"outcome.{name}")


@st.fragment(run_every=POLL_SECONDS)
def panel(t: Translator, job: Job) -> None:
    """Redraws alone while the job runs, and redraws the page once when it ends."""
    if state.workspace().job is not job:
        st.rerun()
    progress = job.search.progress
    fraction = max(job.search.fraction, progress.fraction if progress else 0.0)
    if not preparation().ready.is_set():
        fraction = preparation().done
    with st.container(key="job", horizontal=True, vertical_alignment="center", gap="medium"):
        st.progress(min(fraction, 1.0), f"**{plain(t(job.title))}** · {plain(_status(t, job))}")
        st.button(
            t("Stop"),
            key="stop",
            icon=":material/stop_circle:",
            help=t("Ends the search and keeps the best result so far."),
            on_click=job.search.stop,
            disabled=job.search.stopped,
        )


def _status(t: Translator, job: Job) -> str:
    if job.search.stopped:
        return t("Stopping…")
    if not preparation().ready.is_set():
        return t(
            "Preparing the solvers: {done:.0%}. Only the first time is slow, and the search loses no time.",
            done=preparation().done,
        )
    progress = job.search.progress
    title = t(job.title)
    stage = t(progress.stage) if progress else title
    parts = [] if stage == title else [stage.removeprefix(f"{title}: ")]
    if progress and progress.cost is not None:
        parts.append(t("best so far {cost} a day", cost=t.money(progress.cost)))
    return " · ".join([*parts, f"{t.number(job.search.elapsed)} s"])
