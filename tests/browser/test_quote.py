"""From a new client's file to its quote."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.support import (
    button,
    choose,
    downloaded,
    go_to,
    map_frame,
    open_section,
    open_with,
    run_job,
)
from tests.money.support import FORMULA, with_clients


def test_a_new_clients_file_gives_a_quote_lane_by_lane(server, tab, tmp_path):
    open_with(tab, server, with_clients(), "Load_plan")
    main = tab.get_by_test_id("stMain")
    open_section(tab, "Cost to serve")
    expect(map_frame(tab).locator(".map-legend")).to_contain_text("Lanes that lose most")
    main.get_by_text("Clients", exact=True).click()
    expect(main.locator("td").filter(has_text=FORMULA)).to_be_attached()

    go_to(tab, "What-if")
    choose(tab, "What changes", "Add a client")
    (file := tmp_path / "Gama.csv").write_text("Origem;Destino;Peso;Valor\nSAO;BAU;400;90\nCWB;SAO;3000;2000")
    tab.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(file)
    main.get_by_text("The freight billed", exact=True).click()
    expect(main).to_contain_text("Revenue: 2,090.00.")
    button(tab, "Add change").click()
    expect(main).to_contain_text("Add the client Gama")
    run_job(tab, "Run and compare")
    expect(main).to_contain_text("Gama: 1,700 kg a day add")
    lanes = pd.read_csv(downloaded(tab, "quote.csv, for scripts")).set_index(["origin", "destination"])
    assert lanes.loc["SAO", "BAU"][["in_spare_room_kg", "added_cost", "revenue"]].tolist() == [200, 0, 45]
    assert lanes.loc["CWB", "SAO"]["added_cost"] > 0 and (lanes["shared_cost"] > 0).all()
