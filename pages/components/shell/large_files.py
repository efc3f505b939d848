"""Downloads that may take long to make. A browser waits three minutes at most, so a job makes those."""

from collections.abc import Callable, Sequence
from typing import Any

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from pages.components.shell import jobs, state, views
from pages.components.shell.text import plain

MOST_LOADS_ON_A_CLICK = 20_000
_JOB = "large_file"


def download(
    t: Translator,
    label: str,
    file_name: str,
    make: Callable[[], bytes | str],
    plans: Sequence[LoadPlan],
    **options: Any,
) -> None:
    """As `views.download`, for a file about these plans. The last large one that was made is kept."""
    if sum(len(plan.routes) for plan in plans) <= MOST_LOADS_ON_A_CLICK:
        views.download(label, file_name, make, **options)
        return
    asked, made = (label, file_name, state.workspace().csv_style, tuple(plans)), jobs.outcome(_JOB)
    if made and made.scenario is state.scenario() and made.value[0] == asked:
        content = made.value[1]
        views.download(label, file_name, lambda: content, **options | {"type": "primary"})
        return
    options.pop("type", None)
    jobs.button(
        plain(t("Prepare: {file}", file=label)),
        key=f"prepare.{file_name}",
        on_click=lambda: jobs.study(_JOB, Message("Preparing the file"), lambda *_: (asked, make())),
        primary=False,
        icon=":material/hourglass_top:",
        **options,
    )
