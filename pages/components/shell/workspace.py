"""One browser tab's work. It lives on the server, so that it outlasts pages and refreshes."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

from hubnet_core.editing import edited
from hubnet_core.errors import HubnetError
from hubnet_core.language import Language, Message
from hubnet_core.outputs.files import CsvStyle
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget, Search
from hubnet_core.store import Entry, Store, preferences
from pages.components.shell.worker import Job

NoticeKind = Literal["success", "info", "warning", "error"]
Merge = Callable[[Scenario, Scenario, Any], Scenario]
"""The scenario as it is, as a job found it, and that job's answer -> the scenario with that answer."""


def _new_address() -> str:
    return secrets.token_hex(8)


@dataclass(eq=False)
class Workspace:
    """Pages and a job's thread both change the scenario, so every change holds `lock`."""

    language: Language = "en"
    tiles: bool = False
    chosen_csv_style: CsvStyle | None = None
    scenario: Scenario | None = None
    saved_as: Entry | None = None
    """The saved scenario that this one was opened from, or last saved to."""
    job: Job | None = None
    unfinished: Callable[[Scenario], Scenario] | None = None
    """Adds the job's best answer so far. The store gets that, and the pages wait for the final one."""
    kept: dict[str, Any] = field(default_factory=dict)
    """What pages keep about the scenario: view choices, studies and drawn maps."""
    notices: list[tuple[NoticeKind, Message]] = field(default_factory=list)
    autosave_error: Message | None = None
    working_copy: Entry | None = None
    address: str = field(default_factory=_new_address)
    """Stands in the tab's URL. It becomes the working copy's id, which outlasts a restart."""
    session: str = ""
    """The Streamlit session that works here."""
    store: Store = field(default_factory=Store)
    lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def csv_style(self) -> CsvStyle:
        return self.chosen_csv_style or ("br" if self.language == "pt" else "standard")

    @property
    def busy(self) -> bool:
        return self.job is not None

    def choose_csv_style(self, style: CsvStyle) -> None:
        self.chosen_csv_style = style
        preferences.keep_csv_style(self.store, style)

    def open(self, scenario: Scenario | None, saved_as: Entry | None = None) -> None:
        """Turn to other data, or to none. The work so far stays in the store, as a working copy."""
        with self.lock:
            if self.job is not None:
                self.job.search.stop()
                self.notify(Message("The search on the previous data was stopped."), "info")
            self.job, self.unfinished, self.kept, self.working_copy = None, None, {}, None
            self.scenario, self.saved_as, self.address = None, saved_as, _new_address()
            if scenario is not None:
                self.put(scenario)

    def put(self, scenario: Scenario) -> None:
        """Go on with the same work, as this scenario."""
        with self.lock:
            self.scenario = scenario
            self._autosave()

    def restore(self, address: str) -> None:
        """Continue a working copy, if the store still has it."""
        if saved := self.store.restore(address):
            self.scenario, self.saved_as = saved.scenario, saved.saved_as
            self.working_copy, self.address = saved.entry, saved.entry.id

    def edit(self, change: Callable[[Scenario], Scenario]) -> None:
        with self.lock:
            if self.scenario is not None:
                self.put(edited(self.scenario, change(self.scenario)))

    def start(
        self,
        title: Message,
        work: Callable[[Scenario, Search], Any],
        deliver: Callable[[Scenario, Any], None],
        budget: Budget | None = None,
        merge_unfinished: Merge | None = None,
    ) -> None:
        """Run `work` on the scenario in the background. `deliver` gets that scenario and the answer."""
        with self.lock:
            # A double click arrives before the button is disabled.
            if self.busy or (scenario := self.scenario) is None:
                return
            succeed = partial(self._job_succeeded, partial(deliver, scenario))
            budget = budget or scenario.settings.budget
            keep = partial(self._keep_unfinished, merge_unfinished, scenario) if merge_unfinished else None
            self.job = Job(title, budget, partial(work, scenario), succeed, self._job_failed, keep)
            self.job.start()

    def save(self, name: str) -> Entry:
        """Replace the saved scenario of this name if it is this tab's own, else save a new one."""
        with self.lock:
            if self.scenario is None:
                raise HubnetError(Message("There is no data yet."))
            named = replace(self.scenario, name=name.strip())
            same_name = self.saved_as and self.saved_as.name.casefold() == named.name.casefold()
            own = self.saved_as if same_name else None
            entry = self.saved_as = self.store.save(named, over=own)
            self.edit(lambda _: named)
            return entry

    def follow(self, entry: Entry, renamed: Entry | None) -> None:
        """Keep up when the saved scenario `entry` is renamed, or deleted (None), from this tab."""
        with self.lock:
            if self.saved_as == entry:
                self.saved_as = renamed
                self.edit(lambda scenario: replace(scenario, name=(renamed or scenario).name))

    def fork(self) -> "Workspace":
        """A copy for a second tab, so that neither overwrites the other."""
        copy = Workspace(self.language, self.tiles, self.chosen_csv_style)
        with self.lock:
            if self.scenario is not None:
                copy.open(self.scenario, self.saved_as)
        return copy

    def notify(self, message: Message, kind: NoticeKind = "success") -> None:
        self.notices.append((kind, message))

    def _keep_unfinished(self, merge: Merge, before: Scenario, job: Job, answer: Any) -> None:
        with self.lock:
            if self.job is job:
                self.unfinished = lambda current: merge(current, before, answer)
                self._autosave()

    def _job_succeeded(self, deliver: Callable[[Any], None], job: Job, answer: Any) -> None:
        with self.lock:
            if self.job is job:  # else this tab has turned to other data, and no longer wants the answer
                self.unfinished = None
                deliver(answer)
                stopped = Message("{job}: stopped. The best result so far is kept.", job=job.title)
                self.notify(stopped if job.search.stopped else Message("{job}: done.", job=job.title))
                self.job = None

    def _job_failed(self, job: Job, reason: Message) -> None:
        with self.lock:
            if self.job is job:
                self.notify(reason, "info" if job.search.stopped else "error")
                self.job, self.unfinished = None, None
                self._autosave()

    def _autosave(self) -> None:
        """A store that cannot be written must not keep the planner from working."""
        assert self.scenario is not None
        scenario = self.unfinished(self.scenario) if self.unfinished else self.scenario
        try:
            self.working_copy = self.store.autosave(scenario, self.working_copy, self.saved_as)
        except HubnetError as error:
            self.autosave_error = error.message
        else:
            self.address, self.autosave_error = self.working_copy.id, None
