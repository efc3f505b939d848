"""The planner's files on their way into a scenario. Nothing here draws."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from hubnet_core import updates
from hubnet_core.inputs import ReadOptions, Report
from hubnet_core.inputs.cte.files import CteFiles, OnProgress, may_hold_cte
from hubnet_core.inputs.schema import DEMAND, TERMINALS, TOWNS
from hubnet_core.inputs.sources import find_tables
from hubnet_core.language import Message
from hubnet_core.scenario import Scenario
from hubnet_core.updates import Intake, MonthChoices, MonthQuestion, Update
from pages.components.shell import presets, state

_KEPT = "data.upload"


@dataclass(frozen=True)
class Upload:
    files: dict[str, bytes] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=lambda: ReadOptions(days=None))
    choices: MonthChoices = field(default_factory=MonthChoices)
    intake: Intake | None = None
    """None until the files have been read with these options."""
    question: MonthQuestion | None = None
    update: Update | None = None
    """What these files have done to the scenario, perhaps as they were read before the last answer."""
    before: Scenario | None = None
    """The scenario that they updated. None if they started one."""
    over_edits: bool = False
    """Whether they were read again after the planner had edited the scenario."""
    added: bool = False
    """Whether their freight was added to that of a month already there."""
    cte: CteFiles | None = None
    """Kept once read, so that an answer does not have them all read again."""

    @property
    def is_pending(self) -> bool:
        return self.intake is None or self.intake.reading is None or self.question is not None

    @property
    def can_be_undone(self) -> bool:
        """Whether nothing else has changed the scenario since `before`."""
        return self.update is not None and not self.over_edits and state.scenario() == self.update.scenario


def current() -> Upload | None:
    return state.kept().get(_KEPT)


def add(files: dict[str, bytes]) -> None:
    """Files join those that could not be used yet, and take over their tables.

    A towns table also joins the shipments just read, which are then read again with it.
    """
    waiting, fresh = current(), Upload()
    has_cte = any(map(may_hold_cte, files))
    known = (TERMINALS,) if state.scenario() or waiting else ()
    held = {table.name for table in find_tables(files, fresh.options, Report(), known)}
    held |= {DEMAND.name} if has_cte else set()
    corrects_towns = waiting is not None and held == {TOWNS.name} and _brought_demand(waiting)
    if waiting is None or not (waiting.is_pending or corrects_towns):
        _keep(replace(fresh, files=files))
        return
    tables = waiting.intake.report.tables if waiting.intake else {}
    choices = {**waiting.options.tables, **{sheet: None for sheet, table in tables.items() if table in held}}
    # What was said about a file's numbers, dates or name must not carry over to its successor.
    options = replace(
        waiting.options if corrects_towns else fresh.options,
        tables={sheet: table for sheet, table in choices.items() if not sheet.startswith(tuple(files))},
        columns={table: picks for table, picks in waiting.options.columns.items() if table not in held},
        places=waiting.options.places,
        new_terminals=waiting.options.new_terminals,
        same_as=waiting.options.same_as,
    )
    # CT-e that wait give way to new demand, unless they wait only for the other tables.
    adds_to_cte = (
        has_cte and waiting.intake is not None and not waiting.intake.report.tallies.get(DEMAND.name)
    )
    replaces_cte = DEMAND.name in held and not adds_to_cte
    kept = {name: data for name, data in waiting.files.items() if not (replaces_cte and may_hold_cte(name))}
    months = waiting.choices if corrects_towns else fresh.choices
    cte = None if DEMAND.name in held else waiting.cte
    _keep(replace(waiting, files=kept | files, options=options, choices=months, intake=None, cte=cte))


def _brought_demand(upload: Upload) -> bool:
    reading = upload.intake.reading if upload.intake else None
    return reading is not None and DEMAND.name in reading.tables


def answer(**options: Any) -> None:
    if upload := current():
        _keep(replace(upload, options=replace(upload.options, **options), intake=None))


def choose(**choices: Any) -> None:
    if upload := current():
        _keep(replace(upload, choices=replace(upload.choices, **choices), intake=None))


def discard() -> None:
    state.kept().pop(_KEPT, None)


def undo() -> None:
    upload = current()
    if upload and upload.before and upload.can_be_undone:
        state.workspace().put(upload.before)
        discard()
        state.notify(Message("The upload was undone."))


def read(upload: Upload, on_progress: OnProgress | None = None) -> None:
    """Read the files, and apply them unless they have errors or leave a question open."""
    base, _ = _starting_point(upload)
    cte = CteFiles.among(upload.files) if upload.cte is None else upload.cte
    cte.on_progress = on_progress
    intake = updates.take_in(upload.files, upload.options, base, cte)
    upload = replace(upload, cte=cte, intake=intake, options=intake.options, question=None)
    if intake.reading:
        upload = _update(upload, intake) if intake.updates else _start(upload, intake)
    _keep(upload)


def _starting_point(upload: Upload) -> tuple[Scenario | None, Update | None]:
    """After another answer, the files apply anew to what was there before, unless that would lose edits."""
    return (upload.before, None) if upload.can_be_undone else (state.scenario(), upload.update)


def _update(upload: Upload, intake: Intake) -> Upload:
    workspace = state.workspace()
    with workspace.lock:  # a job may be about to deliver
        base, redoing = _starting_point(upload)
        assert base is not None and intake.reading is not None
        # Freight that was added to a month is part of it by now, so the planner is asked again.
        choices = replace(upload.choices, repeated=None) if redoing and upload.added else upload.choices
        if question := updates.month_question(
            base, intake.reading, choices, redoing.months if redoing else ()
        ):
            return replace(upload, question=question, added=False)
        update = updates.updated(base, intake, choices, redoing)
        workspace.put(update.scenario)
    return replace(
        upload, update=update, before=base, over_edits=redoing is not None, added=choices.repeated == "add"
    )


def _start(upload: Upload, intake: Intake) -> Upload:
    name = PurePath(next(iter(upload.files))).stem if len(upload.files) == 1 else ""
    update, replaces_another = updates.started(intake, name), state.scenario() is not None
    update = replace(update, scenario=presets.for_new(update.scenario))
    if upload.can_be_undone and upload.before is None:
        state.workspace().put(update.scenario)
    else:
        state.open_scenario(update.scenario)
        other = Message("These files describe another network, so they opened as a new scenario.")
        state.notify(other if replaces_another else Message("The data was read."))
    return replace(upload, update=update, before=None, over_edits=False)


def _keep(upload: Upload) -> None:
    state.kept()[_KEPT] = upload
