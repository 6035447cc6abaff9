"""The first screen of a server that has loaded nothing yet, and the first thing that a user does on it."""

import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driving import go, pick, polygons, serve, settle
from tests.reading.files import CLEAN

# Streamlit's own command loads nothing ahead, so the server stays cold however slow the test is.
COLD = (sys.executable, "-m", "streamlit", "run", "app.py")


@pytest.fixture
def first(chromium):
    with serve(COLD) as address:
        user = chromium.new_user(address)
        user.page.goto("/")
        user.page.locator(".st-key-example_georgia").wait_for()
        settle(user.page)
        # The real page would have set its cookie.
        assert "gwr_explorer" not in [each["name"] for each in user.page.context.cookies()]
        yield user.page
        user.page.context.close()
    assert user.outside_requests == user.script_errors == []


def test_it_reads_as_the_real_page_does_and_leads_on(first, page):
    page.goto("/")
    page.locator(".st-key-example_georgia").wait_for()
    settle(page)
    assert first.url.endswith("/data")
    for each in (first, page):
        each.locator("input[type=file]").wait_for(state="attached")
    assert first.locator("body").inner_text() == page.locator("body").inner_text()
    go(first, "Model")
    expect(first.get_by_text("Start on the Data page")).to_be_visible()


def test_an_example_opens_with_one_click(first):
    first.get_by_role("button", name="South Sulawesi 2014").click()
    expect(polygons(first)).to_have_count(24)


def test_a_file_is_taken(first):
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": CLEAN.to_csv(index=False).encode()}
    first.locator("input[type=file]").set_input_files(file)
    expect(polygons(first)).to_have_count(8)


def test_pasted_cells_are_taken(first):
    first.get_by_role("button", name="Paste cells").click()
    first.get_by_placeholder("Paste here").fill(CLEAN.to_csv(index=False, sep="\t"))
    first.get_by_role("button", name="Use these cells").click()
    expect(polygons(first)).to_have_count(8)


def test_the_language_changes(first):
    pick(first, "language", "Bahasa Indonesia")
    expect(first.get_by_test_id("stSidebarNavLink").filter(has_text="Hasil")).to_be_visible()
    assert "lang" not in first.url


def test_a_saved_analysis_is_asked_for(first):
    first.get_by_role("button", name="Open analysis").click()
    expect(first.get_by_role("dialog")).to_contain_text("A .gwr file")
