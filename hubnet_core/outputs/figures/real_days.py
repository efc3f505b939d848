"""A replay on real or simulated days, as tables and in words."""

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message, Translator
from hubnet_core.language.months import month_name
from hubnet_core.outputs.names import vehicles_text
from hubnet_core.studies.real_days import Replay

RULE = Message(
    "Contract vehicles that take all of a lane's freight on at least half the days: those that cost least "
    "once the extra vehicles of the other days are added, at the same prices."
)
HEADINGS = {
    "date": Message("Date"),
    "weekday": Message("Weekday"),
    "simulated_day": Message("Simulated day"),
    "missed_t": Message("Left behind (t/day)"),
    "planned_vehicles": Message("In the plan"),
    "overflow_percent": Message("Overflows (% of days)"),
    "idle_percent": Message("One is idle (% of days)"),
    "contract_vehicles": Message("Contract every day"),
    "extra_percent": Message("Needs more (% of days)"),
    "extra_vehicle": Message("Usual extra"),
    "extra_weekdays": Message("Mostly on"),
}
_REAL_TITLES = Message("Cost by date"), Message("Vehicles to contract")
_SIMULATED_TITLES = Message("Cost by simulated day"), Message("To contract, simulated days")
TITLES = (*_REAL_TITLES, *_SIMULATED_TITLES)

_ENGLISH = Translator()
_WEEKDAYS = Message("Mon Tue Wed Thu Fri Sat Sun")
_NAMED_PAIRS = 5


def titles(replay: Replay) -> tuple[Message, Message]:
    """Of `cost_by_day` and `lanes`."""
    return _REAL_TITLES if replay.days.dates else _SIMULATED_TITLES


def sentence(replay: Replay) -> Message:
    return Message(
        "{days}, the load plan costs R${mean:,.0f} a day on average with each day's cheapest vehicles, "
        "against R${planned:,.0f} planned ({change:+.1%}); with only the planned ones, "
        "{tonnes:,.1f} t a day ({share:.1%}) would be left behind.",
        days=_which_days(replay),
        mean=replay.mean_cost,
        planned=replay.planned_cost,
        change=round(replay.mean_cost / replay.planned_cost - 1, 3) + 0.0 if replay.planned_cost else 0.0,
        tonnes=replay.mean_missed_kg / 1000,
        share=replay.missed_share,
    )


def _which_days(replay: Replay) -> Message:
    days = replay.days
    if not days.dates:
        return Message(
            "On simulated days, assuming that each load varies by {variation:.0%}", variation=days.variation
        )
    if not days.month:
        return Message("On your {count} shipment dates", count=len(days))
    return Message("On the {count} shipment dates of {month}", count=len(days), month=month_name(days.month))


def contract_sentence(replay: Replay) -> Message:
    contract = Message(
        "Contract {contracted:,} vehicles for every day, where the plan has {planned:,}. Paying them on "
        "light days too, and extra ones on heavy days, costs R${cost:,.0f} a day.",
        contracted=sum(sum(lane.contract.values()) for lane in replay.lanes),
        planned=sum(sum(lane.planned.values()) for lane in replay.lanes),
        cost=replay.contract_cost,
    )
    if idle := sum(lane.is_mostly_idle for lane in replay.lanes):
        return Message(
            "{contract} On {idle:lane|lanes}, a planned vehicle is idle on most days.",
            contract=contract,
            idle=idle,
        )
    return contract


def notes(replay: Replay) -> list[Message]:
    """What a reader must know to trust the figures."""
    found = []
    if replay.dispatch_days not in (None, len(replay.days)):
        found.append(
            Message(
                "The month has {dates} shipment dates, but its dispatch days are set to {days}. "
                "Make them equal to compare these costs with the plan's.",
                dates=len(replay.days),
                days=replay.dispatch_days,
            )
        )
    if light := replay.days.light_dates:
        found.append(
            Message(
                "{count:date is|dates are} too light for dispatch. That freight leaves on the next "
                "dispatch day.",
                count=light,
            )
        )
    if replay.skips_days:
        found.append(
            Message(
                "For lines that skip days this is an estimate: each day's freight is taken to come on every "
                "day of their longest gap."
            )
        )
    if replay.new_pairs:
        found.append(
            Message(
                "{count:pair of terminals has|pairs of terminals have} freight that the plan does not, "
                "{tonnes:,.1f} t a day. It rides the plan's lanes where they serve, and otherwise goes "
                "direct.",
                count=replay.new_pairs,
                tonnes=replay.new_kg / 1000,
            )
        )
    if replay.stranded:
        named = [" → ".join(pair) for pair in replay.stranded[:_NAMED_PAIRS]]
        found.append(
            Message(
                "The rules leave no road for {pairs}. "
                "That freight counts as left behind, and has no cost here.",
                pairs=", ".join(named + ["…"] * (len(replay.stranded) > len(named))),
            )
        )
    if replay.returns_cost:
        held = Message("Empty returns are held at the plan's R${cost:,.0f} a day.", cost=replay.returns_cost)
        found.append(held)
    return found


def cost_by_day(replay: Replay, t: Translator = _ENGLISH) -> pd.DataFrame:
    dates, names = replay.days.dates, t(_WEEKDAYS).split()
    real = {"date": [day.isoformat() for day in dates], "weekday": [names[day.weekday()] for day in dates]}
    figures = {
        "tonnes": replay.kg / 1000,
        "vehicles": replay.vehicles,
        "cost": replay.costs,
        "missed_t": replay.missed_kg / 1000,
    }
    return pd.DataFrame(
        (real if dates else {"simulated_day": range(1, len(replay.days) + 1)}) | figures
    ).round(6)


def lanes(replay: Replay, t: Translator = _ENGLISH) -> pd.DataFrame:
    """Those that overflow most often come first."""
    names, each = t(_WEEKDAYS).split(), replay.lanes
    columns = {
        "from": [lane.calls[0] for lane in each],
        "to": [lane.calls[-1] for lane in each],
        "planned_vehicles": [vehicles_text(lane.planned) for lane in each],
        "overflow_percent": [_percent(lane.overflow_share) for lane in each],
        "missed_t": [round(lane.missed_kg / 1000, 6) for lane in each],
        "idle_percent": [_percent(lane.idle_share) for lane in each],
        "contract_vehicles": [vehicles_text(lane.contract) for lane in each],
        "extra_percent": [_percent(lane.extra_share) for lane in each],
        "extra_vehicle": [vehicles_text(lane.extra) for lane in each],
        "extra_weekdays": [", ".join(names[day] for day in lane.extra_weekdays) for lane in each],
    }
    frame = pd.DataFrame(columns)
    if any(lane.calls[2:] for lane in each):
        frame["line"] = [join_path(lane.calls) for lane in each]
    return frame if replay.days.dates else frame.drop(columns="extra_weekdays")


def _percent(share: float) -> int:
    """Never 0 for something that happens."""
    return max(round(100 * share), int(share > 0))
