"""The plan that replanning starts from: one in memory, or the files that an export wrote."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from hubnet_core import inputs
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadKey, LoadPlan
from hubnet_core.network import Network
from hubnet_core.scenario import Scenario
from hubnet_core.studies.compare import vehicle_counts

_ROUTES, _VEHICLES, _SUMMARY, _ALLOCATION = _FILES = (
    "routes.csv",
    "vehicle_counts.csv",
    "summary.json",
    "allocation.csv",
)
_MAX_UNPACKED_BYTES = 200 * 2**20


@dataclass(frozen=True)
class EarlierPlan:
    """What replanning needs of a plan. It holds pairs, not dicts, so that it can be stored as JSON."""

    paths: tuple[tuple[LoadKey, tuple[str, ...]], ...]
    vehicles: tuple[tuple[tuple[str, str, str], int], ...]
    own_hubs: tuple[str, ...] | None = None
    """Its hubs, when they were chosen or picked. None: it ran on those marked in the terminals."""

    @classmethod
    def of(cls, plan: LoadPlan, network: Network) -> "EarlierPlan":
        own_hubs = None if set(plan.hubs) == set(network.todays_hubs) else plan.hubs
        return cls(tuple(plan.paths.items()), tuple(vehicle_counts(plan).items()), own_hubs)

    def on_its_hubs(self, scenario: Scenario) -> Scenario:
        """The scenario on this plan's own hubs, but for any that has closed; or else on today's."""
        if self.own_hubs is None:
            return scenario.with_settings(hub_source="today")
        remaining = tuple(hub for hub in self.own_hubs if hub in scenario.network.positions)
        return scenario.with_settings(hub_source="picked", picked_hubs=remaining)


def read_earlier_folder(folder: Path) -> EarlierPlan:
    """From a folder that a command wrote, or a ZIP from the dashboard."""
    require(folder.exists(), Message("There is no earlier plan at {path}.", path=str(folder)))
    paths = [folder / name for name in _FILES] if folder.is_dir() else [folder]
    try:
        return read_earlier({path.name: path.read_bytes() for path in paths if path.is_file()})
    except OSError as error:
        raise HubnetError(
            Message(
                "Cannot read the earlier plan at {path}: {reason}.", path=str(folder), reason=error.strerror
            )
        ) from error


def read_earlier(files: Mapping[str, bytes]) -> EarlierPlan:
    """From file name -> contents, in either CSV style, loose or in a ZIP."""
    found: dict[str, bytes] = {}
    for name, content in files.items():
        found |= _unzipped(name, content) if name.lower().endswith(".zip") else {name.lower(): content}
    for name in (_ROUTES, _VEHICLES):
        require(
            name in found,
            Message(
                "The earlier plan has no {file}. Give the files of one load plan, as hubnet exported them.",
                file=name,
            ),
        )
    paths, vehicles = inputs.read_paths(found[_ROUTES]), inputs.read_vehicle_counts(found[_VEHICLES])
    return EarlierPlan(tuple(paths.items()), tuple(vehicles.items()), _own_hubs(found))


def _unzipped(name: str, content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            wanted = [entry for entry in archive.infolist() if PurePosixPath(entry.filename).name in _FILES]
            names = [PurePosixPath(entry.filename).name for entry in wanted]
            require(
                len(set(names)) == len(names),
                Message("{file} holds several plans. Unpack it, and give the files of one.", file=name),
            )
            if sum(entry.file_size for entry in wanted) > _MAX_UNPACKED_BYTES:
                raise zipfile.BadZipFile("larger than any plan")
            return dict(zip(names, map(archive.read, wanted), strict=True))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise HubnetError(Message("{file} is damaged, or is not a plan's ZIP.", file=name)) from error


def _own_hubs(files: Mapping[str, bytes]) -> tuple[str, ...] | None:
    if _SUMMARY not in files and _ALLOCATION not in files:
        return None
    try:
        summary = json.loads(files[_SUMMARY])
        if summary["settings"]["hub_source"] == "today":
            return None
        return tuple(map(str, summary["load"]["hub_ids"]))
    except (ValueError, LookupError, TypeError) as error:
        raise HubnetError(
            Message("The earlier plan's summary.json, which names its hubs, is missing or damaged.")
        ) from error
