"""Reading files for a scenario: onto its network, and with the choices made for its earlier files."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from hubnet_core.inputs import InputError, Reading, ReadOptions, Report, read_files
from hubnet_core.inputs.cte.files import CteFiles, may_hold_cte
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.inputs.reading import listed_terminals
from hubnet_core.inputs.recall import answers_given, recalled
from hubnet_core.network import Network
from hubnet_core.scenario import Scenario


@dataclass(frozen=True)
class Intake:
    reading: Reading | None
    """None when the report has errors."""
    report: Report
    options: ReadOptions
    """Those given, and those recalled."""
    updates: bool
    """False when the files stand alone: no scenario is open, or they describe another network."""


def take_in(
    files: Mapping[str, bytes],
    options: ReadOptions | None = None,
    scenario: Scenario | None = None,
    cte: CteFiles | None = None,
) -> Intake:
    """`cte` is as in `read_files`."""
    cte = CteFiles.among(files) if cte is None else cte
    files = {name: data for name, data in files.items() if not may_hold_cte(name)}
    options = options or ReadOptions(days=None)
    if scenario is None:
        return _read(files, cte, options, None, FileNotes())
    familiar = recalled(scenario.file_notes, files, options)
    if _is_another_network(listed_terminals(files, familiar), scenario):
        return _read(files, cte, options, None, FileNotes())
    return _read(files, cte, familiar, scenario.network, scenario.file_notes)


def _is_another_network(listed: tuple[str, ...], scenario: Scenario) -> bool:
    """The planner's own terminals never join a sample's, however alike their ids."""
    ids = scenario.network.ids
    is_sample = scenario.made_up or scenario.file_notes.sample
    return bool(listed) and (is_sample or 2 * len({*listed} & {*ids}) < len(ids))


def _read(
    files: Mapping[str, bytes], cte: CteFiles, options: ReadOptions, onto: Network | None, notes: FileNotes
) -> Intake:
    try:
        reading = read_files(files, options, onto, cte)
        intake = Intake(reading, reading.report, options, onto is not None)
    except InputError as error:
        intake = Intake(None, error.report, options, onto is not None)
    answers = answers_given(notes, intake.report, options)
    return _read(files, cte, replace(options, **answers), onto, notes) if answers else intake
