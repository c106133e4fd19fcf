import pytest
from playwright.sync_api import expect

from tests.browser.actions import choose, downloaded, drop, field, panel, paste, press
from tests.shared_files import shared_file

TAPE = """Kreditportfölj;;;

Lånenummer;SNI;Riskklass;Kolumn 7
001;47110;A;1 000,50
002;99000;B;2 000,00
003;47190;{rating};400,00
"""


def save_table(page, tab, noun, name, cells):
    page.goto(f"/tables?tab={tab}")
    press(page, f"New {noun}")
    form = panel(page, f"New {noun}")
    form.get_by_label("Name").fill(name)
    paste(form.locator("tbody input").first, cells)
    press(page, "Save")
    expect(panel(page, name).get_by_role("status")).to_contain_text("Saved.")


def test_a_swedish_tape_is_mapped_once_and_its_bad_row_left_out_by_choice(page, server, tmp_path):
    save_table(page, "rating-scales", "rating scale", "Own scale", "A\t1,0\nB\t5")
    save_table(page, "sector-maps", "sector map", "Own map", "Retail\t45-47")
    tape = tmp_path / "tape.csv"
    tape.write_text(TAPE.format(rating="Z"), "cp1252")
    drop(page, "Portfolios", tape)
    expect(page.get_by_text("There is no exposure column")).to_be_visible()
    field(page, "Bank").fill("Norrbanken")
    choose(page, "Exposure", "Kolumn 7")
    choose(page, "Rating scale, for missing PDs", "Own scale")
    choose(page, "Sector map, for industry codes", "Own map")
    press(page, "Save portfolio")
    refusal = page.get_by_role("alert").filter(has_text="Nothing was stored")
    expect(refusal).to_contain_text('Row 6, column "Riskklass"')
    assert server.client.get("/portfolios", params={"name": "tape"}).json()["total"] == 0
    assert b"Riskklass" in downloaded(page, page.get_by_text("Download the quality report"))
    press(page, "Save without the 1 bad row")
    expect(page.get_by_text("1 bad row with an exposure of 400")).to_be_visible()
    expect(panel(page, "Exposure by sector")).to_contain_text("(unmatched)")

    tape.write_text(TAPE.format(rating="B"), "cp1252")
    drop(page, "Portfolios", tape)
    field(page, "Bank").fill("Norrbanken")
    expect(field(page, "Exposure")).to_have_value("Kolumn 7")
    press(page, "Save portfolio")
    expect(panel(page, "Versions")).to_be_visible()
    latest = server.client.get("/portfolios", params={"name": "tape"}).json()["items"][0]
    assert latest["version"] == 2
    assert latest["summary"]["expected_loss"] == pytest.approx(0.45 * (10.005 + 0.05 * 2400))


def test_an_ambiguous_number_is_settled_with_one_press(page, tmp_path):
    (tmp_path / "unclear.csv").write_text("id;exposure\na;1.250\nb;2.500\n")
    drop(page, "Portfolios", tmp_path / "unclear.csv")
    press(page, "Decimal comma")
    press(page, "Save portfolio")
    expect(page.locator(".key-figures")).to_contain_text("3,750")


def test_one_series_is_picked_from_a_large_file(page):
    drop(page, "Series", shared_file("data/formats/API_SP.POP.TOTL_DS2_en_csv_v2_887275.csv"))
    page.get_by_label("Search the file").fill("sweden")
    press(page, "Tick these")
    page.get_by_label("Name of SWE").fill("Population")
    press(page, "Add 1 series")
    expect(page.get_by_role("heading", name="Population", level=1)).to_be_visible()
    expect(panel(page, "About")).to_contain_text("Annual")
    page.goto("/series?search=population")
    page.get_by_label("Plot Population").check()
    expect(panel(page, "Plotted series").locator(".scatterlayer .trace")).to_have_count(1)


def test_monthly_bankruptcies_over_annual_firms_follow_a_revision(page, tmp_path):
    def add(name, text):
        (tmp_path / "series.csv").write_text(f"period,{name}\n{text}")
        drop(page, "Series", tmp_path / "series.csv")
        press(page, "Add 1 series")
        expect(page.get_by_role("heading", name=name, level=1)).to_be_visible()

    add("failures", "".join(f"2020M{month:02},{month}\n" for month in range(1, 13)))
    add("companies", "2019,900\n2020,1000\n")
    page.goto("/series/derive?source=failures")
    choose(page, "What step 1 does", "Default rate")
    choose(page, "Firms", "companies")
    press(page, "Save series")
    first_quarter = panel(page, "Values").get_by_role("row", name="2020Q1")
    expect(first_quarter).to_contain_text("0.006")  # (1 + 2 + 3) / 1000

    add("companies", "2019,900\n2020,2000\n")
    expect(panel(page, "Revisions")).to_contain_text("1 revised")
    page.goto("/series?search=failures")
    press(page, "Derive them again")
    expect(page.get_by_text("Version 2")).to_be_visible()
    page.get_by_role("link", name="failures, default rate").click()
    expect(first_quarter).to_contain_text("0.003")
