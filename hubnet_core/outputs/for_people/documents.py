"""What the HTML documents share: their frame, their labels and their tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2
import pandas as pd

from hubnet_core import __version__
from hubnet_core.language import Translator
from hubnet_core.outputs.wording.assumptions import period_text
from hubnet_core.outputs.wording.display import formatted
from hubnet_core.outputs.wording.findings import opening_warnings
from hubnet_core.scenario import Scenario


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    numeric: Sequence[bool]
    """For each column, whether it is aligned as numbers."""
    rows: Sequence[Sequence[str]]

    @classmethod
    def of(cls, shown: pd.DataFrame, t: Translator) -> "Table":
        """From a frame that `for_display` has worded."""
        numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in shown.dtypes]
        return cls(list(shown.columns), numeric, list(formatted(shown, t).itertuples(index=False, name=None)))


def weight_text(kg: float, t: Translator) -> str:
    """In whole kg, but a light load must not read 0."""
    return "< 1" if 0 < kg < 1 else t.number(kg)


def render(template: str, scenario: Scenario, t: Translator, **content: Any) -> str:
    """A page that needs no network. All text in `content` is escaped."""
    frame = {
        "language": "pt-BR" if t.language == "pt" else t.language,
        "name": scenario.name,
        "period": t(period_text(scenario)),
        "warnings": opening_warnings(scenario, t),
        "maker": f"hubnet {__version__}",
    }
    return _templates().get_template(template).render(frame | content)


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("hubnet_core.outputs")
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
