"""The planner's files on their way into a scenario. Nothing here draws."""

import operator
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, count
from pathlib import PurePath
from typing import Any

from hubnet_core import updates
from hubnet_core.inputs import ReadOptions, Report
from hubnet_core.inputs.cte.files import CteFiles, OnProgress, may_hold_cte
from hubnet_core.inputs.report import Unreadable
from hubnet_core.inputs.schema import DEMAND, TERMINALS, TOWNS
from hubnet_core.inputs.sources import find_tables, open_sheets
from hubnet_core.language import Message
from hubnet_core.scenario import Scenario
from hubnet_core.updates import Intake, MonthChoices, MonthQuestion, Update
from hubnet_core.updates.months import Size, repeated_sizes
from pages.components.shell import presets, state

_KEPT, _SET_ASIDE = "data.upload", "data.set_aside"


@dataclass(frozen=True)
class Upload:
    files: dict[str, bytes] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=lambda: ReadOptions(days=None))
    choices: MonthChoices = field(default_factory=MonthChoices)
    intake: Intake | None = None
    """None until the files have been read with these options."""
    question: MonthQuestion | None = None
    sizes: Mapping[str, tuple[Size, Size]] = field(default_factory=dict)
    """Of the months that the question is about."""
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
    withdrawn: frozenset[str] = frozenset()
    """New terminals that the planner typed for these files, and then took back."""

    @property
    def is_pending(self) -> bool:
        return self.intake is None or self.intake.reading is None or self.question is not None

    @property
    def can_be_undone(self) -> bool:
        """Whether nothing else has changed the scenario since `before`."""
        return self.update is not None and not self.over_edits and state.scenario() == self.update.scenario


def current() -> Upload | None:
    return state.kept().get(_KEPT)


def free_name(name: str, taken: Collection[str]) -> str:
    """Each month's export may have the same name, and so may XML files from several folders."""
    others = (f"{number}/{name}" if may_hold_cte(name) else f"{name} ({number})" for number in count(2))
    return next(each for each in chain([name], others) if each not in taken)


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
    files = _beside(
        files, waiting.files, [sheet for sheet, table in tables.items() if table and table not in held]
    )
    choices = {**waiting.options.tables, **{sheet: None for sheet, table in tables.items() if table in held}}
    # What was said about a file's numbers, dates or name must not carry over to its successor.
    options = replace(
        waiting.options if corrects_towns else fresh.options,
        tables={sheet: table for sheet, table in choices.items() if not _is_in(sheet, *files)},
        columns={table: picks for table, picks in waiting.options.columns.items() if table not in held},
        places=waiting.options.places,
        new_terminals=waiting.options.new_terminals,
        same_as=waiting.options.same_as,
    )
    # CT-e that wait give way to new demand, unless they wait only for the other tables.
    adds_to_cte = (
        has_cte and waiting.intake is not None and not waiting.intake.report.tallies.get(DEMAND.name)
    )
    replaces_demand = DEMAND.name in held and not adds_to_cte
    kept = waiting.files
    if replaces_demand:
        _set_aside(_demand_files(waiting), files, waiting.question is None)
        kept = {name: data for name, data in kept.items() if not may_hold_cte(name)}
    elif has_cte:
        files = _beside(files, kept, [name for name in files if kept.get(name, files[name]) != files[name]])
    months = waiting.choices if corrects_towns else fresh.choices
    cte = None if DEMAND.name in held else waiting.cte
    _keep(replace(waiting, files=kept | files, options=options, choices=months, intake=None, cte=cte))


def _beside(files: dict[str, bytes], waiting: Collection[str], needed: Collection[str]) -> dict[str, bytes]:
    """Under other names where they would take the place of a waiting file with a sheet that is `needed`."""
    named: dict[str, bytes] = {}
    for name, data in files.items():
        hides = any(_is_in(sheet, name) for sheet in needed)
        named[free_name(name, {*waiting, *files, *named}) if hides else name] = data
    return named


def _is_in(sheet: str, *files: str) -> bool:
    return any(sheet == name or sheet.startswith(f"{name} [") for name in files)


def _demand_files(upload: Upload) -> dict[str, bytes]:
    report = upload.intake.report if upload.intake else Report()
    sheets = [sheet for sheet, table in report.tables.items() if table == DEMAND.name]
    return {
        name: data
        for name, data in upload.files.items()
        if may_hold_cte(name) or any(_is_in(sheet, name) for sheet in sheets)
    }


def _set_aside(displaced: dict[str, bytes], files: dict[str, bytes], has_errors: bool) -> None:
    """Demand that waited is never dropped for other demand, unless that is the same file, corrected."""
    lost = {
        name: data
        for name, data in displaced.items()
        if data not in files.values()
        and not (has_errors and any(_corrects(_rows(*new), _rows(name, data)) for new in files.items()))
    }
    if lost:
        state.kept()[_SET_ASIDE] = (*set_aside(), lost)


def _corrects(new: list[int], old: list[int]) -> bool:
    """Whether it has a row for each of the other's, and most of them as they were."""
    return len(new) >= len(old) and 2 * sum(map(operator.eq, new, old)) > len(old)


def _rows(name: str, data: bytes) -> list[int]:
    """The hash of each that is filled."""
    rows: list[int] = []
    for sheet in [] if may_hold_cte(name) else open_sheets(name, data):
        with suppress(Unreadable):
            rows += (hash(tuple(row)) for row in sheet.rows() if any(row))
    return rows


def set_aside() -> tuple[dict[str, bytes], ...]:
    """Each upload of demand that still waited when the next one came."""
    return state.kept().get(_SET_ASIDE, ())


def drop_set_aside(files: dict[str, bytes]) -> None:
    state.kept()[_SET_ASIDE] = tuple(each for each in set_aside() if each is not files)


def take_up(files: dict[str, bytes]) -> None:
    drop_set_aside(files)
    add(files)


def _brought_demand(upload: Upload) -> bool:
    reading = upload.intake.reading if upload.intake else None
    return reading is not None and DEMAND.name in reading.tables


def answer(**options: Any) -> None:
    if upload := current():
        _keep(replace(upload, options=replace(upload.options, **options), intake=None))


def identify(code: str, terminal: str | None) -> None:
    """Say anew which terminal a code stands for. With None it is asked about again."""
    if upload := current():
        options = upload.options
        typed = tuple(each for each in options.new_terminals if each.id != code)
        withdrawn = {code} if len(typed) < len(options.new_terminals) else set()
        _keep(replace(upload, withdrawn=upload.withdrawn | withdrawn))
        answer(same_as={**options.same_as, code: terminal or ""}, new_terminals=typed)


def choose(**choices: Any) -> None:
    if upload := current():
        _keep(replace(upload, choices=replace(upload.choices, **choices), intake=None))


def discard() -> None:
    state.kept().pop(_KEPT, None)


def undo() -> None:
    """Take the files out of the scenario again. One that they started is closed."""
    upload = current()
    if upload and upload.can_be_undone:
        if upload.before:
            state.workspace().put(upload.before)
        else:
            _open(None)
        discard()
        state.notify(Message("The upload was undone."))


def forget() -> None:
    undo()
    discard()


def _open(scenario: Scenario | None) -> None:
    waiting = set_aside()
    state.open_scenario(scenario)
    state.kept()[_SET_ASIDE] = waiting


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
    if upload.can_be_undone:
        return upload.before, None
    scenario = state.scenario()
    if scenario and upload.withdrawn:
        scenario = updates.without_terminals(scenario, upload.withdrawn)
    return scenario, upload.update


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
            sizes = repeated_sizes(base, intake.reading, choices)
            return replace(upload, question=question, sizes=sizes, added=False)
        update = updates.updated(base, intake, choices, redoing)
        update = replace(update, scenario=presets.once_lines_come(base, update.scenario))
        workspace.put(update.scenario)
    return replace(
        upload,
        update=update,
        before=base,
        over_edits=redoing is not None,
        added=choices.repeated == "add",
        withdrawn=frozenset(),
    )


def _start(upload: Upload, intake: Intake) -> Upload:
    name = PurePath(next(iter(upload.files))).stem if len(upload.files) == 1 else ""
    update, replaces_another = updates.started(intake, name), state.scenario() is not None
    update = replace(update, scenario=presets.for_new(update.scenario))
    if upload.can_be_undone and upload.before is None:
        state.workspace().put(update.scenario)
    else:
        _open(update.scenario)
        other = Message("These files describe another network, so they opened as a new scenario.")
        state.notify(other if replaces_another else Message("The data was read."))
    return replace(upload, update=update, before=None, over_edits=False, withdrawn=frozenset())


def _keep(upload: Upload) -> None:
    state.kept()[_KEPT] = upload
