"""Names as the pages show them, and text that Streamlit must not read as Markdown."""

import re
import string
from collections.abc import Iterable
from typing import Any

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message, Translator
from hubnet_core.network import ALL_MONTHS, Network
from hubnet_core.outputs.wording.display import proof_text
from hubnet_core.scenario import Scenario

WORD_JOINER = "\u2060"

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")
# Emoji codes, bare links and arrows are found after backslashes have been read, so only an invisible
# character inside them keeps them as typed.
_INSIDE_SHORTCUT = re.compile(
    r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=\w)(?=@)|(?<=[-<])(?=[->])|(?<=[<>~])(?==)", re.IGNORECASE
)


def plain(text: str) -> str:
    """Markdown that shows `text` as it is."""
    escaped = _PUNCTUATION.sub(r"\\\g<0>", _INSIDE_SHORTCUT.sub(WORD_JOINER, text))
    return "  \n".join(line.strip() for line in escaped.splitlines())


def verdict_text(t: Translator, sentences: Iterable[Message]) -> str:
    """Markdown, with the first sentence in bold."""
    headline, *notes = map(t, sentences)
    return f"**{plain(headline)}** {plain(' '.join(notes))}"


def signed(t: Translator, difference: float, decimals: int = 0) -> str:
    if not round(difference, decimals):
        return "="
    return ("+" if difference > 0 else "−") + t.number(abs(difference), decimals)


def sentence(text: str) -> str:
    """With a capital, which a Portuguese month lacks."""
    return text[:1].upper() + text[1:]


def terminal_label(network: Network, terminal_id: str) -> str:
    """A label that no other terminal has, for lists to choose from."""
    terminal = network.terminal(terminal_id)
    return terminal.id if terminal.label == terminal.id else f"{terminal.name} ({terminal.id})"


def empty_km_options(t: Translator) -> dict[str, Any]:
    """For a field that holds a vehicle type's cost per empty km."""
    return {
        "placeholder": t("As loaded"),
        "help": t("What a km costs with no load. Type 0 for a vehicle that you hire one way."),
    }


def month_label(t: Translator, month: str | None) -> str:
    if month == ALL_MONTHS:
        return t("Mean of all months")
    year_and_month = re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", month or "")
    if not year_and_month:
        return month or ""
    names = t("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()
    return f"{names[int(year_and_month[2]) - 1]} {year_and_month[1]}"


def scenario_title(t: Translator, scenario: Scenario) -> str:
    return scenario.name or t("Unnamed scenario")


def file_name(name: str, suffix: str = "") -> str:
    """A user's name for something, as one that every file system takes."""
    return (re.sub(r"[^\w-]+", "_", name).strip("_")[:80] or "hubnet") + suffix


def export_name(scenario: Scenario, ending: str) -> str:
    """The scenario's name and month, then a suffix or another file's name."""
    stem = file_name(" ".join(filter(None, [scenario.name or "hubnet", scenario.month])))
    return stem + ending if ending.startswith(".") else f"{stem}_{ending}"


def proof(t: Translator, plan: HubPlan) -> str:
    """Short enough to stand among the figures."""
    return t("Unknown: no bound in this run") if plan.gap is None else proof_text(plan, t)


def available_options(t: Translator) -> dict[str, Any]:
    """For the box of how many vehicles there are."""
    explanation = t(
        "Your own vehicles, or trips a day of a type that is hired one way. It needs departure times."
    )
    return {"placeholder": t("No limit"), "help": explanation}
