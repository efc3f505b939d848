from dataclasses import replace

import pytest

from hubnet_core.inputs.samples import SAMPLES
from hubnet_core.store import Store
from tests.pages.scenarios import solved
from tests.pages.support import shown_text, workspace_of
from tests.week.support import planned as planned_week


def names():
    return sorted(entry.name for entry in Store().list())


def save_as(app, name):
    app.sidebar.text_input[0].set_value(name)
    app.button(key="save_scenario").click().run()


@pytest.mark.parametrize("key", SAMPLES)
def test_a_sample_opens_ready_to_plan(open_page, key):
    app = open_page().button(key=f"sample.{key}").click().run()
    scenario = workspace_of(app).scenario
    assert (scenario.settings.days, scenario.settings.loads.lanes) == (SAMPLES[key].days, SAMPLES[key].lanes)
    assert scenario.made_up == SAMPLES[key].made_up
    assert len(scenario.demand) > 0
    assert "No load plan yet" in shown_text(app)


def test_saving_again_replaces_and_a_new_name_copies(open_page):
    app = open_page(scenario=solved())
    for name in ("JANUARY", "January", "February"):
        save_as(app, name)
    assert names() == ["February", "January"]


def test_saving_never_replaces_another_scenario_of_that_name(open_page):
    taken = Store().save(replace(solved(), name="January").with_settings(days=7))
    app = open_page(scenario=solved())
    save_as(app, "January")
    assert "January" in app.error[0].value
    assert Store().open(taken.id).scenario.settings.days == 7


def test_a_saved_scenario_is_reopened_renamed_duplicated_and_deleted(open_page):
    entry = Store().save(solved())
    app = open_page().button(key=f"open.{entry.id}").click().run()
    assert workspace_of(app).scenario == solved()

    app.main.text_input[0].set_value("Renamed")
    app.button(key=f"rename.{entry.id}").click().run()
    assert names() == ["Renamed"]
    assert "You are working on: Renamed" in shown_text(app)

    app.button(key=f"duplicate.{entry.id}").click().run()
    app.button(key=f"delete.{entry.id}").click().run()
    assert names() == ["Renamed (2)"]
    assert workspace_of(app).scenario.loads_current


def test_an_exported_scenario_is_imported_and_another_file_is_refused(open_page):
    exported = Store().export_bytes(Store().save(solved()).id)
    app = open_page()
    app.file_uploader[0].set_value(("copy.hubnet", exported, "application/octet-stream")).run()
    assert names() == ["Two regions", "Two regions (2)"]

    app.file_uploader[0].set_value(("notes.hubnet", b"notes", "application/octet-stream")).run()
    assert len(app.error) == 1
    assert len(names()) == 2


def test_opening_a_sample_leaves_unsaved_work_to_continue(open_page):
    app = open_page(scenario=solved())
    address = workspace_of(app).address
    app.button(key="sample.worked_example").click().run()
    app.button(key=f"continue.{address}").click().run()
    assert workspace_of(app).scenario == solved()


def test_work_from_before_the_last_save_is_folded_away(open_page):
    older = Store().autosave(solved())
    Store().save(replace(solved(), name="Saved"))
    newer = Store().autosave(solved())
    app = open_page()
    [folded] = (each for each in app.expander if each.label == "Work from before your last save")
    assert [each.key for each in folded.button] == [f"continue.{older.id}"]
    assert app.button(key=f"continue.{newer.id}")


def test_a_week_is_not_listed_at_its_mean_days_cost(open_page):
    Store().save(replace(planned_week(), name="Saved"))
    text = shown_text(open_page())
    assert "Weekly timetable" in text and "Plan: " not in text


def test_the_real_place_of_the_store_is_shown_and_the_microsoft_stores_is_warned_of(
    open_page, monkeypatch, tmp_path
):
    assert "Microsoft Store" not in shown_text(open_page("dashboard.py"))
    private = tmp_path / "Packages" / "PythonSoftwareFoundation.Python.3.12" / "LocalCache"
    private.mkdir(parents=True)
    (tmp_path / "AppData").symlink_to(private)
    monkeypatch.setenv("HUBNET_HOME", str(tmp_path / "AppData"))
    app = open_page("dashboard.py")
    assert "LocalCache" in app.warning[0].value and "py run" in app.warning[0].value
    assert any("LocalCache" in heading.help for heading in app.subheader)
