"""Each rule on loads, declared once: its setting, flag, wording, conflicts, switch and breach.

The searches keep the rules in their own way, and the validator states them again on purpose.
"""

from hubnet_core.rules import clock, delivery, docks, keeping, trips
from hubnet_core.rules.rule import Rule

RULES: tuple[Rule, ...] = tuple(
    kind()
    for module in (delivery, clock, docks, trips, keeping)
    for kind in vars(module).values()
    if isinstance(kind, type) and issubclass(kind, Rule) and "setting" in vars(kind)
)
"""Every class of those modules that has a setting, in the order in which people are shown them."""
