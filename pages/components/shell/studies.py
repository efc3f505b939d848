"""Starting a study, and finding its results again after a refresh or a restart."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import streamlit as st

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget, Search
from hubnet_core.store.studies import Shelf
from hubnet_core.studies.running.pricing import STOPPED
from pages.components.shell import jobs, state, widgets
from pages.components.shell.text import plain

Result = TypeVar("Result")


@dataclass(frozen=True)
class Study(Generic[Result]):
    name: str
    title: Message
    shelf: Shelf[Result]
    question: Callable[[Result], object] = lambda _: None
    """What a result was asked, beyond the scenario."""

    def start(
        self,
        work: Callable[[Scenario, Search], Result],
        budget: Budget,
        then: Callable[[Scenario, Result], Scenario] | None = None,
    ) -> None:
        """`then` edits the scenario, as it is by the end, with the result.

        Stop never costs a finished result. One for another question gives way only on screen.
        """
        workspace, now = state.workspace(), state.scenario()
        known = [each for each in (self.result(now), self._stored(now)) if each is not None] if now else []
        finished = [each for each in known if not _is_partial(each)]

        def work_and_keep(scenario: Scenario, search: Search) -> Result:
            result = work(scenario, search)
            if search.stopped and finished:
                same = [each for each in finished if self.question(each) == self.question(result)]
                if same:
                    workspace.notify(Message("Stopped, so the last finished result stays."), "info")
                return same[0] if same else result
            try:
                self.shelf.keep(workspace.store, scenario, result)
            except HubnetError as error:
                lost = Message("Your work is not being kept for a restart. {reason}", reason=error.message)
                workspace.notify(lost, "warning")
            return result

        jobs.study(self.name, self.title, work_and_keep, budget, then)

    def put(self, scenario: Scenario, result: Result) -> None:
        """A result that needed no job."""
        jobs.keep_outcome(self.name, result, scenario)
        self.shelf.keep(state.workspace().store, scenario, result)

    def result(self, scenario: Scenario) -> Result | None:
        """The latest result that matches the scenario as it is now."""
        basis, outcome = self.shelf.basis, jobs.outcome(self.name)
        if outcome and outcome.is_current(basis, scenario):
            return outcome.value
        return state.memo(f"stored.{self.name}", basis.parts(scenario), lambda: self._stored(scenario))

    def say_why_absent(self, t: Translator, first_time: str) -> None:
        if jobs.outcome(self.name):
            st.warning(
                t("The data or settings have changed since the last run. Run it again."),
                icon=":material/update:",
            )
        else:
            st.info(first_time)

    def _stored(self, scenario: Scenario) -> Result | None:
        try:
            return self.shelf.find(state.workspace().store, scenario)
        except HubnetError:
            return None  # it can be run again, and the sidebar reports a store that cannot be used


def _is_partial(result: object) -> bool:
    return bool(getattr(result, "stopped", False))


def time_choice(
    t: Translator, scenario: Scenario, key: str, default_seconds: float, least: float = 0, label: str = ""
) -> Budget:
    """A study's own time limit, which leaves the scenario's as it is."""
    budget = scenario.settings.budget
    if budget.iterations is not None:
        return budget
    seconds = widgets.remembered(
        st.selectbox,
        label or t("Search time"),
        default_seconds,
        key=key,
        options=sorted({*(limit for limit in widgets.TIME_LIMITS if limit >= least), default_seconds}),
        format_func=widgets.duration,
        width=130,
    )
    return replace(budget, seconds=seconds)


def chosen_budget(scenario: Scenario, key: str, default_seconds: float) -> Budget:
    """That of `time_choice`, also where it is not drawn."""
    budget = scenario.settings.budget
    if budget.iterations is not None:
        return budget
    return replace(budget, seconds=widgets.choice(key, default_seconds))


def offer_longer(
    t: Translator, scenario: Scenario, key: str, default_seconds: float, start: Callable[[Budget], None]
) -> None:
    """A button that starts the study again, with at least three times the time of its `time_choice`."""
    budget = chosen_budget(scenario, key, default_seconds)
    wanted = min(3 * budget.time_limit, widgets.TIME_LIMITS[-1])
    longer = next(limit for limit in widgets.TIME_LIMITS if limit >= wanted)

    def start_longer() -> None:
        widgets.choose(key, longer)
        start(replace(budget, seconds=longer))

    if budget.iterations is None and longer > budget.time_limit:
        label = t("Search longer ({time})", time=widgets.duration(longer))
        jobs.button(
            label, key=f"longer.{key}", on_click=start_longer, primary=False, icon=":material/more_time:"
        )


def say_if_stopped(t: Translator, stopped: bool) -> None:
    if stopped:
        st.warning(t(STOPPED))


def show_failures(t: Translator, failures: Mapping[str, Message]) -> None:
    """Each reason once, since runs mostly fail alike."""
    for reason in dict.fromkeys(failures.values()):
        runs = ", ".join(run for run, why in failures.items() if why == reason)
        st.error(plain(t("Failed: {runs}. {reason}", runs=runs, reason=reason)), icon=":material/error:")
