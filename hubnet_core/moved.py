"""Modules that have moved can still be imported from where an earlier hubnet had them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_REGROUPED = {
    "system": "compiled highs journal locations",
    "state": "comparison freshness past settings",
    "inputs.files": "code_pages sheets surveys text_files workbooks",
    "inputs.spelling": "degrees directory months numerals places type_names",
    "inputs.columns": "bands corners header_checks headers spreads",
    "inputs.rows": "body documents labels layouts overlaps shifts units",
    "inputs.values": "codes coordinates coverage day_counts ends numbers pairs periods",
    "inputs.tables": "checks costs daily demand distance_table fleet rates"
    " revision routing service terminals",
    "inputs.km": "distances osrm roads",
    "loading.checking": "service validation",
    "loading.lane_search": "auto mip shortlist tabu",
    "outputs.figures": "delivery fill lines plan_changes real_days side_by_side"
    " studies_tables summary tables towns",
    "outputs.wording": "assumptions conclusion display findings",
    "outputs.for_people": "change_sheets documents loading_sheets report sort_tables"
    " readable readable_tables readable_workbook",
    "studies.running": "cluster jobs pricing runs stages",
    "studies.hub_advice": "busy_hubs hub_counts hub_moves hub_search refine sweep transfers",
    "studies.todays_routing": "best_changes dead_ends lane_totals sort_moves today",
    "studies.monthly": "earlier months replan",
}
"""A folder, and those of its modules that were in the folder above it."""
MOVED = {
    **{
        f"{folder.rpartition('.')[0]}.{name}".lstrip("."): f"{folder}.{name}"
        for folder, names in _REGROUPED.items()
        for name in names.split()
    },
    "garbage": "system.memory",
    "loading.draft": "loading.lane_search.lane_plan",
    "loading.improvement": "loading.lane_search",
    "loading.lines": "loading.trip_search",
    "loading.returns.ledger": "loading.lane_search.ledger",
    "outputs.studies_maps": "outputs.maps.studies",
    "studies.footing": "studies.like_with_like",
}
"""Old path -> new path, below the package. What is in a moved package moves with it."""


class OldPaths:
    """An old path gives the very module that its new one does, so that no class exists twice.

    It is both finder and loader. Their base classes would add importlib.resources to every start.
    """

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        for old, new in MOVED.items() if package == __package__ else ():
            if f"{path}.".startswith(f"{old}."):
                now = f"{package}.{new}{path.removeprefix(old)}"
                return ModuleSpec(name, self, loader_state=now)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own empty module will do, until `exec_module` replaces it."""

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)
