"""Parsed flags -> a scenario that is ready to solve."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from hubnet_core import inputs
from hubnet_core.cli.progress import tell
from hubnet_core.errors import require
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.inputs import samples
from hubnet_core.inputs.cells import fold
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ALL_MONTHS, Network
from hubnet_core.outputs.folder import check_writable
from hubnet_core.scenario import HubSource, Scenario, Settings
from hubnet_core.search import Budget

SAMPLE_PREFIX = "sample:"
_UNTIL_PROVED = 10**12


def budget_of(args: Namespace) -> Budget:
    unlimited = args.seconds is None and args.iterations is None
    if unlimited and args.command == "hubs" and args.hub_method == "exact":
        return Budget(iterations=_UNTIL_PROVED, seed=args.seed)
    return Budget(args.seconds, args.iterations, args.seed)


def read_scenario(args: Namespace, *, hub_source: HubSource = "today", one_month: bool = True) -> Scenario:
    """Whatever can be refused is refused here, before any time goes into solving."""
    budget = budget_of(args)
    check_writable(args.out)
    scenario = _sample(args.data) if args.data.startswith(SAMPLE_PREFIX) else _files(args)
    network, given = scenario.network, _with_ids(vars(args), scenario.network)
    month = None if args.month is None else inputs.month_key(args.month, network)
    picked = given.get("hubs")
    scenario = scenario.with_settings(
        month=month,
        days=scenario.settings.days if args.days is None else args.days,
        hubs=HubSettings(method=given.get("hub_method", "auto"), **_fields_of(HubSettings, given)),
        hubs_on_all_months=given.get("hubs_on_all_months", False),
        loads=LoadSettings(
            method=given.get("load_method", "auto"),
            **{"lanes": scenario.settings.loads.lanes, **_fields_of(LoadSettings, given)},
        ),
        hub_source=hub_source if picked is None else "picked",
        picked_hubs=picked or (),
        budget=budget,
    )
    if one_month:
        require(
            month != ALL_MONTHS or args.command == "hubs",
            Message("A load plan is for one month. Only the hubs command takes --month all."),
        )
        network.demand(month, scenario.settings.days)
    if scenario.settings.hub_source == "today" and not network.todays_hubs:
        tell("warning: no terminal is marked as a hub in the terminals table.")
    return scenario


def _sample(data: str) -> Scenario:
    key = data.removeprefix(SAMPLE_PREFIX)
    network, sample = samples.load_sample(key), samples.SAMPLES[key]
    settings = Settings(days=sample.days, loads=LoadSettings(lanes=sample.lanes))
    return Scenario(network, settings, str(sample.title), sample.made_up)


def _files(args: Namespace) -> Scenario:
    path = Path(args.data).expanduser()
    options = inputs.ReadOptions(
        decimal=args.decimal, date_order=args.date_order, days=max(args.days or 1, 1)
    )
    reading = inputs.read_network(path, options)
    for warning in reading.report.warnings:
        tell(f"warning: {warning}")
    path = path.resolve()
    made_up = any(s.made_up and samples.sample_folder(key) == path for key, s in samples.SAMPLES.items())
    name = (path.name if path.is_dir() else path.stem).encode(errors="replace").decode()
    return Scenario(reading.network, name=name, made_up=made_up)


def _fields_of(settings: type, given: dict[str, Any]) -> dict[str, Any]:
    return {field.name: given[field.name] for field in fields(settings) if field.name in given}


def _with_ids(flags: dict[str, Any], network: Network) -> dict[str, Any]:
    """The flags, with each terminal in them as its id."""

    def ids(names: list[str]) -> tuple[str, ...]:
        return tuple(_terminal_id(name, network) for name in names)

    changes: dict[str, Any] = {
        name: ids(flags[name]) for name in ("open", "closed", "hubs") if flags.get(name) is not None
    }
    return flags | changes | {"forbidden_lanes": tuple(map(ids, flags.get("forbidden_lanes", ())))}


def _terminal_id(text: str, network: Network) -> str:
    if text not in network.positions and (folded := fold(text)):
        alike = [t.id for t in network.terminals if folded in (fold(t.id), fold(t.name))]
        text = alike[0] if len(alike) == 1 else text
    return network.terminal(text).id
