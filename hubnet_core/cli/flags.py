"""The groups of flags that commands share.

A flag that sets a field of the settings has that field's name, and is absent from the parsed arguments
unless it is given. The defaults therefore stand in one place: the settings' own types.
"""

import argparse
import csv
import re
from argparse import SUPPRESS, ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hubnet_core.language import LANGUAGES
from hubnet_core.rules import RULES

# Spelled out because the solvers' and the reader's packages are slow to import. A test keeps them in step.
HUB_METHODS = ("auto", "exact", "hubts", "msts1", "msts2", "msts3", "mip")
LOAD_METHODS = ("auto", "tabu", "mip")
QUESTION_FLAGS = {
    "--decimal": (("point", "comma"), "the decimal mark of numbers like 1.500"),
    "--date-order": (("day-first", "month-first"), "of dates like 01/02/2009"),
    "--weight-unit": (("kg", "t"), "of weights that state none"),
    "--matrix-side": (("origin", "destination"), "what stands down the side of a demand matrix"),
    "--short-dates": (("days", "months"), "whether 04/03 is 4 March or April 2003"),
    "--blank-labels": (
        ("above", "skip"),
        "an empty origin, destination or month repeats the one above, or not",
    ),
    "--hidden-rows": (("count", "skip"), "a workbook's hidden and filtered rows (default: count)"),
    "--cancelled": (("count", "skip"), "cancelled and complementary documents (default: skip)"),
    "--volume-unit": (("m3", "boxes"), "what the volume column holds"),
    "--distance-unit": (("km", "m"), "of distances that state none, or are too long for km"),
    "--zero-km": (("unknown", "zero"), "what a distance of 0 between two terminals means"),
    "--id-column": (("left", "right"), "which of two columns of codes holds the terminals' ids"),
    "--promise-unit": (("days", "hours"), "of promises that state none, or look like hours"),
    "--value-column": (("revenue", "goods"), "what a column such as Valor holds (default: it is not used)"),
}
OWN_DAYS = "auto"


def add_reading_command(subparsers: Any, name: str, help: str) -> ArgumentParser:
    """A command that reads DATA."""
    parser: ArgumentParser = subparsers.add_parser(name, help=help, description=help, allow_abbrev=False)
    parser.add_argument(
        "data",
        metavar="DATA",
        help="a folder of tables, a workbook, or sample:demo, sample:worked_example or sample:carrier",
    )
    _add_reading_flags(parser)
    return parser


def add_command(subparsers: Any, name: str, help: str) -> ArgumentParser:
    """A command that reads DATA, solves within a budget and writes a folder."""
    parser = add_reading_command(subparsers, name, help)
    parser.add_argument("--out", metavar="DIR", type=path, required=True, help="the folder to write")
    parser.add_argument("--fleet", choices=("antt",), help="instead of DATA's: ANTT's prices, in reais")
    _add_budget_flags(parser)
    add = parser.add_argument_group("writing").add_argument
    add("--language", choices=LANGUAGES, default="en", help="of the map and the report (default: en)")
    add_style_and_quiet(add)
    return parser


def add_style_and_quiet(add: Callable[..., object]) -> None:
    add("--csv-style", choices=("standard", "br"), default="standard", help="br: semicolons, decimal commas")
    add("--quiet", action="store_true", help="show no progress")


def add_plan_outputs(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("more files").add_argument
    add("--xlsx", action="store_true", help="also write workbooks, and readable tables with terminal names")
    add(
        "--report",
        action="store_true",
        help="also write an HTML report, and printable loading and change sheets",
    )


def add_week_flags(parser: ArgumentParser, searches: bool = True) -> None:
    add = parser.add_argument_group("the week").add_argument
    what = "choose each line's weekdays and vehicles" if searches else "write the lines as a week"
    add("--week", action="store_true", help=f"{what}, from the shipments' dates; needs --clock")
    if searches:
        add(
            "--on-time",
            metavar="PERCENT",
            type=_percent,
            help="with --week: the least share of the tonnes on time (default: today's lines', else 98)",
        )


def add_method(parser: ArgumentParser, methods: Sequence[str], dest: str, flag: str = "--method") -> None:
    """`dest` is hub_method or load_method."""
    parser.add_argument(flag, choices=methods, dest=dest, default="auto", help="the solver (default: auto)")


def add_hub_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("hubs", argument_default=SUPPRESS).add_argument
    add("--hub-count", metavar="P", type=int, help="exactly this many hubs")
    add("--open", metavar="A,B", type=terminals, action="extend", help="terminals that must be hubs")
    add("--closed", metavar="C,D", type=terminals, action="extend", help="terminals that must not be hubs")
    add_hub_cost(parser)
    add("--rate", type=number, help="cost per kg and km (default: the smallest vehicle's when full)")
    add("--alpha", type=number, help="factor between hubs (default: largest vehicle's rate / smallest's)")
    add("--chi", type=number, help="factor on collection (default: 1)")
    add("--delta", type=number, help="factor on distribution (default: 1)")
    add(
        "--hub-probability",
        metavar="P",
        type=number,
        help="for msts1: each terminal's chance to be drawn (default: 0.15, less on large networks)",
    )
    add(
        "--probability-floor",
        metavar="F",
        type=number,
        help="for msts3: the least share of its msts2 chance that a terminal keeps (default: 0.5)",
    )


def add_hub_cost(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--hub-cost",
        metavar="COST",
        type=number,
        default=SUPPRESS,
        help="assumed cost per dispatch day of a hub with no fixed_cost (default: 500)",
    )


def add_load_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("rules on loads", argument_default=SUPPRESS).add_argument
    for rule in RULES:
        if rule.flag:
            add(rule.flag.name, dest=rule.setting, help=rule.flag.help, **_how_to_read(rule.flag.value))


def _how_to_read(value: str | tuple[str, ...] | None) -> dict[str, Any]:
    if not isinstance(value, str):
        return {"choices": value} if value else {"action": argparse.BooleanOptionalAction}
    readers = {
        "N": int,
        "N|none": _limit,
        "F|none": _number_or("none", None),
        "C|none": _number_or("none", None),
        "HH:MM": _time,
        "CV|auto": _number_or("auto", "auto"),
    }
    how = {"type": _lane, "action": "append"} if value == "FROM,TO" else {"type": readers.get(value, number)}
    return {"metavar": value, **how}


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number; write it like 1500.75") from None


def terminals(text: str) -> list[str]:
    """Separated by commas. Double quotes keep a comma inside an id."""
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [cell.strip() for row in rows for cell in row if cell.strip()]


def _add_reading_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--month", metavar="M", help="needed when the demand has several, such as 2009-01")
    add(
        "--days",
        metavar="N|auto",
        type=_days,
        help="dispatch days that the weights add up over (default: 1); auto: each month's shipment dates",
    )
    add(
        "--demand",
        metavar="FILE",
        type=path,
        action="append",
        default=[],
        help="take the demand from this table or CT-e folder, and all else from DATA; repeat for more files",
    )
    add = parser.add_argument_group("what the files leave open").add_argument
    for flag, (answers, about) in QUESTION_FLAGS.items():
        add(flag, choices=answers, help=about)
    add(
        "--column",
        metavar="TABLE.COLUMN=LETTER",
        type=_column,
        action="append",
        default=[],
        help="where a column is, such as demand.weight_kg=F, or none to leave it out; repeat for more",
    )
    add(
        "--same-as",
        metavar="CODE=ID",
        type=_other_code,
        action="append",
        default=[],
        help="another code that the files use for a terminal; repeat for more",
    )


def _add_budget_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("solving").add_argument
    add("--seconds", metavar="S", type=number, help="time limit for all the command's solving")
    add("--iterations", metavar="N", type=int, help="limit on search steps; alone, it repeats exactly")
    add("--seed", metavar="N", type=int, default=0, help="for the random numbers (default: 0)")


def path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("name a folder or a file")
    return expanded(text)


def expanded(text: str) -> Path:
    """With ~ as the home folder. ~plan, for which there is no such user, stays as it is."""
    try:
        return Path(text).expanduser()
    except RuntimeError:
        return Path(text)


def _days(text: str) -> int | str:
    try:
        return OWN_DAYS if text.lower() == OWN_DAYS else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number nor '{OWN_DAYS}'") from None


def _percent(text: str) -> float:
    if not 1 < (percent := number(text.removesuffix("%"))) <= 100:
        raise argparse.ArgumentTypeError(f"{text!r} is not a percentage above 1 and up to 100, like 98.5")
    return percent


def _column(text: str) -> tuple[str, str, str]:
    if not (parts := re.fullmatch(r"(\w+)\.(\w+)=([A-Za-z]{1,3}|none)", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a column; write it like demand.weight_kg=F")
    return parts[1], parts[2], parts[3]


def _other_code(text: str) -> tuple[str, str]:
    code, _, terminal = (part.strip() for part in text.partition("="))
    if not code or not terminal:
        raise argparse.ArgumentTypeError(f"{text!r} is not a code and an id; write it like SPO=SAO")
    return code, terminal


def _time(text: str) -> int:
    if not (parts := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a time of day; write it like 20:30")
    return 60 * int(parts[1]) + int(parts[2])


def _limit(text: str) -> int | None:
    if text.lower() == "none":
        return None
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number from 0 up nor 'none'")
    return int(text)


def _number_or(word: str, meaning: str | None) -> Callable[[str], float | str | None]:
    def read(text: str) -> float | str | None:
        try:
            return meaning if text.lower() == word else float(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is neither a number like 1.5 nor {word!r}") from None

    return read


def _lane(text: str) -> list[str]:
    ends = terminals(text)
    if len(ends) != 2:
        raise argparse.ArgumentTypeError(f"{text!r} is not a lane; write it as FROM,TO")
    return ends
