"""No work is lost to another tab, to other visitors, or to leaving a page."""

from playwright.sync_api import expect

from tests.browser.driving import go, pick, polygons, settle, upload
from tests.samples import places


def with_own_data(page, folder, count=40):
    frame = places(count).rename(columns={"u": "longitude", "v": "latitude"}).rename_axis("name")
    frame.to_csv(folder / "mine.csv")
    page.goto("/")
    upload(page, folder / "mine.csv")


def holds(page, words):
    expect(page.get_by_test_id("stSidebar")).to_contain_text(words)


def test_each_tab_keeps_its_own_work(page, tmp_path):
    with_own_data(page, tmp_path)
    other = page.context.new_page()
    other.goto("/results?example=georgia")
    holds(other, "mine: 40 places")
    other.get_by_role("button", name="Open the example").click()
    expect(polygons(other)).to_have_count(159)

    page.reload()
    holds(page, "mine: 40 places")
    other.reload()
    holds(other, "159 places")

    page.close()
    again = other.context.new_page()
    again.goto("/")
    holds(again, "mine: 40 places")


def test_work_goes_on_after_leaving_the_page_and_after_a_reload(page):
    page.goto("/compare?example=simulated_mixed&model=gwr")
    page.locator(".st-key-comparison_plan button:visible").click()
    pick(page, "compare_models", "Multiscale GWR")
    page.get_by_role("heading", name="Compare").click()
    page.locator(".st-key-compare button").click()
    bar = page.get_by_test_id("stSidebar").get_by_role("progressbar")
    expect(bar).to_be_visible()
    go(page, "Data")
    expect(bar).to_be_visible()
    page.goto("/compare")
    expect(page.get_by_role("tab", name="Ranking")).to_be_visible(timeout=300_000)
    expect(bar).to_have_count(0)


def test_a_phone_shows_the_name_and_closes_the_sidebar(chromium, server):
    page = chromium.new_user(server, 390, 800, is_mobile=True, has_touch=True).page
    page.goto("/results?example=south_sulawesi")
    polygons(page)
    settle(page)
    sidebar = page.get_by_test_id("stSidebar")
    expect(sidebar).not_to_be_in_viewport()
    expect(page.get_by_test_id("stHeaderLogo")).to_be_in_viewport()
    page.get_by_test_id("stExpandSidebarButton").tap()
    page.get_by_test_id("stSidebarNavLink").filter(has_text="Model").tap()
    expect(page.get_by_role("heading", name="Model", exact=True)).to_be_visible()
    expect(sidebar).not_to_be_in_viewport()
    page.context.close()


def test_a_reload_keeps_a_pages_own_choices(page):
    page.goto("/predict?example=georgia")
    pick(page, "what_if_change", "Add this amount")
    page.reload()
    expect(page.locator(".st-key-what_if_change input")).to_have_value("Add this amount")
