"""Each rule on loads, declared once: its setting, flag, wording, conflicts, switch and breach.

The searches keep the rules in their own way, and the validator states them again on purpose.
"""

from hubnet_core.rules import delivery, docks, trips
from hubnet_core.rules.rule import Rule

RULES: tuple[Rule, ...] = tuple(
    kind()
    for module in (delivery, docks, trips)
    for kind in Rule.__subclasses__()
    if kind.__module__ == module.__name__
)
"""Every class of those modules, in the order in which people are shown them."""
