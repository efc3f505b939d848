"""hubnet replan, hubnet months and hubnet sweep."""

from argparse import ArgumentParser, Namespace
from typing import Any

from hubnet_core.cli import flags

# Spelled out because the studies import numba. A test keeps them in step.
SWEPT = ("demand", "carreta-cost", "hub-cost")


def add_commands(subparsers: Any) -> None:
    replan = flags.add_command(
        subparsers, "replan", "plan loads, changing an earlier plan only where that pays"
    )
    replan.add_argument(
        "--previous",
        metavar="DIR",
        type=flags.path,
        help="the earlier plan's folder, or its ZIP (default: today's lines in DATA, or else its routing)",
    )
    replan.add_argument(
        "--change-cost",
        metavar="C",
        type=flags.number,
        help="per continuing load whose path changes (default: a quarter of an average load's cost)",
    )
    replan.add_argument(
        "--same-rules",
        action="store_true",
        help="take the rules, days setting, hub cost and fleet of --previous; other flags override them",
    )
    replan.add_argument("--hubs", metavar="A,B", type=flags.terminals, help="instead of the earlier plan's")
    flags.add_hub_cost(replan)
    flags.add_week_flags(replan)

    months = flags.add_command(subparsers, "months", "plan every month on one set of hubs")
    sweep = flags.add_command(subparsers, "sweep", "vary demand, carreta cost and hub cost, one at a time")
    sweep.add_argument("--vary", nargs="+", choices=SWEPT, default=SWEPT, help="default: all three")
    sweep.add_argument(
        "--factors", metavar="F,G", type=_numbers, help="to multiply each by (default: 0.8,0.9,1,1.1,1.2)"
    )
    for parser in (months, sweep):
        _add_study_flags(parser)
    for parser in (replan, months):
        flags.add_plan_outputs(parser)
    for parser in (replan, months, sweep):
        flags.add_load_flags(parser)
        parser.set_defaults(run=_run)


def _add_study_flags(parser: ArgumentParser) -> None:
    hubs = parser.add_mutually_exclusive_group()
    hubs.add_argument("--hubs", metavar="A,B", type=flags.terminals, help="instead of today's hubs")
    hubs.add_argument(
        "--choose-hubs",
        action="store_true",
        help="use the hub model's, as when no terminal is marked as a hub",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask cluster, not on this computer"
    )
    flags.add_hub_flags(parser)


def _numbers(text: str) -> list[float]:
    return [flags.number(part) for part in text.split(",")]


def _run(args: Namespace) -> None:
    from hubnet_core.cli.studies_runs import run_months, run_replan, run_sweep

    {"replan": run_replan, "months": run_months, "sweep": run_sweep}[args.command](args)
