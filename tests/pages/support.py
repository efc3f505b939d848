"""Reading and driving a page under AppTest."""

import re

from pages.components.shell.navigation import LOAD_VIEWS
from pages.components.shell.text import WORD_JOINER

TEXT_ELEMENTS = (
    "title",
    "header",
    "subheader",
    "markdown",
    "caption",
    "info",
    "success",
    "warning",
    "error",
    "toast",
)


def workspace_of(app):
    return app.session_state["workspace"]


def finish_job(app):
    """Wait for the running job, then redraw as the job panel would."""
    if job := workspace_of(app).job:
        job.join(timeout=300)
        assert not job.is_alive()
    app.run()
    assert not app.exception
    return app


def as_read(markdown):
    """Escaped Markdown as the browser shows it."""
    markdown = re.sub(r":small\[(.*)\]", r"\1", markdown)
    return re.sub(r"\\(.)", r"\1", markdown).replace(WORD_JOINER, "")


def shown_text(app):
    """The sentences and figures on the page and in its sidebar, one a line."""
    lines = [element.value for kind in TEXT_ELEMENTS for element in getattr(app, kind)]
    lines += [f"{metric.label}: {metric.value}" for metric in app.metric]
    lines += [bar.proto.text for bar in app.get("progress")]
    return as_read("\n".join(lines))


def run_job(app, key):
    """Click a button that starts a job, and return the page as it is drawn once the job has ended."""
    app.button(key=key).click().run()
    return finish_job(app) if any(button.key == "stop" for button in app.button) else app


def open_section(app, name):
    """A view of the Load plan page, by its tab and then its own button."""
    tab = next(tab for tab, names in LOAD_VIEWS.items() if name in names)
    app.button_group(key="load_section").set_value(tab).run()
    if choices := [each for each in app.radio if each.key == f"{tab}_view"]:
        choices[0].set_value(name).run()
    assert not app.exception and workspace_of(app).kept.get(f"choice.{tab}_view", name) == name
    return app


def every_view(app):
    """Opens each view that the Load plan page offers, and gives its title."""
    for tab in LOAD_VIEWS:
        assert not app.button_group(key="load_section").set_value(tab).run().exception
        choices = [each for each in app.radio if each.key == f"{tab}_view"]
        for place, title in enumerate(choices[0].options if choices else [tab]):
            if place:
                name = next(each for each in LOAD_VIEWS[tab] if _has_title(choices[0], each, title))
                open_section(app, name)
            yield title


def _has_title(radio, name, title):
    try:
        return radio.format_func(name) == title
    except KeyError:
        return False
