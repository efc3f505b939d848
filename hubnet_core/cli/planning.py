"""hubnet hubs, hubnet load, hubnet plan and hubnet price."""

from argparse import Namespace
from functools import partial
from typing import Any

from hubnet_core.cli import flags
from hubnet_core.errors import require
from hubnet_core.language import Message


def add_commands(subparsers: Any) -> None:
    hubs = flags.add_command(subparsers, "hubs", "choose hubs (--month all: for the mean of all months)")
    flags.add_method(hubs, flags.HUB_METHODS, "hub_method")
    flags.add_hub_flags(hubs)

    load = flags.add_command(subparsers, "load", "plan loads on the hubs marked in the terminals table")
    flags.add_method(load, flags.LOAD_METHODS, "load_method")
    load.add_argument("--hubs", metavar="A,B", type=flags.terminals, help="plan on these hubs instead")
    flags.add_hub_cost(load)
    flags.add_load_flags(load)

    plan = flags.add_command(subparsers, "plan", "choose hubs, then plan loads on them")
    plan.add_argument("--refine", action="store_true", help="search for the hubs that cost least in vehicles")
    plan.add_argument("--one-month", action="store_true", help="with --refine: for --month, not all months")
    plan.add_argument("--hubs-on-all-months", action="store_true", help="choose hubs for the months' mean")
    flags.add_method(plan, flags.HUB_METHODS, "hub_method", "--hub-method")
    flags.add_method(plan, flags.LOAD_METHODS, "load_method", "--load-method")
    flags.add_hub_flags(plan)
    flags.add_load_flags(plan)

    price = flags.add_command(
        subparsers, "price", "price today's lines as they stand, and list what they break"
    )
    price.add_argument("--lines", metavar="FILE", type=flags.path, help="price these lines instead of DATA's")
    price.add_argument("--hubs", metavar="A,B", type=flags.terminals, help="price on these hubs instead")
    flags.add_hub_cost(price)
    flags.add_load_flags(price)

    for parser in (load, plan, price):
        flags.add_week_flags(parser, searches=parser is not price)
    for parser, run in ((hubs, _run_hubs), (load, _run_load), (plan, _run_plan), (price, _run_price)):
        flags.add_plan_outputs(parser)
        parser.set_defaults(run=run)


def _run_hubs(args: Namespace) -> None:
    from hubnet_core import hubs
    from hubnet_core.cli import session
    from hubnet_core.studies.running import stages

    scenario = session.read_scenario(args, hub_source="chosen")
    session.warn_of_guessed_hub_cost(scenario)
    with session.solving(args, hubs.warm_up) as search:
        scenario = stages.choose_hubs(scenario, search)
    session.deliver(scenario, args)


def _run_load(args: Namespace) -> None:
    from hubnet_core import loading
    from hubnet_core.cli import session, week
    from hubnet_core.studies.running import stages

    scenario = session.read_scenario(args, hub_source="today")
    with session.solving(args, loading.warm_up) as search:
        scenario = week.planned(scenario, search, args) if args.week else stages.plan_loads(scenario, search)
    session.deliver(scenario, args)


def _run_plan(args: Namespace) -> None:
    from hubnet_core.cli import session, week
    from hubnet_core.studies.hub_advice import refine
    from hubnet_core.studies.running import stages

    require(args.refine or not args.one_month, Message("--one-month needs --refine."))
    scenario, cheaper = session.read_scenario(args, hub_source="chosen"), None
    session.warn_of_guessed_hub_cost(scenario)
    with session.solving(args, stages.warm_up) as search:
        if args.week:
            choose = (
                partial(refine.refine_hubs, one_month=args.one_month) if args.refine else stages.choose_hubs
            )
            scenario = week.planned(choose(scenario, search.part(stages.HUB_SHARE)), search.part(), args)
        elif args.refine:
            scenario = refine.refine_hubs(scenario, search, one_month=args.one_month)
        else:
            scenario, cheaper = refine.plan_and_check(scenario, search)
    session.deliver(scenario, args)
    if cheaper:
        session.print_cheaper_today(scenario, cheaper)


def _run_price(args: Namespace) -> None:
    from hubnet_core.cli.lines import run_price

    run_price(args)
