"""The period slider, and a place over time."""

from playwright.sync_api import expect

from tests.browser.driving import polygons, settle


def test_the_slider_recolours_the_map_and_a_click_shows_the_place_over_time(page):
    page.goto("/results?example=simulated_space_time&layer=coefficient&term=x1&bandwidth=60&time_scale=1.5")
    expect(page.get_by_text("Coefficient: x1, 2023")).to_be_visible(timeout=120_000)
    expect(polygons(page)).to_have_count(64)
    settle(page)

    def fills():
        return polygons(page).evaluate_all("paths => paths.map(path => path.getAttribute('fill'))")

    last = fills()
    page.locator(".st-key-period").get_by_role("slider").press("Home")
    expect(page.get_by_text("Coefficient: x1, 2018")).to_be_visible()
    polygons(page).nth(27).click(force=True)
    expect(page.get_by_text("Place 28 (2018)")).to_be_visible()
    expect(page.get_by_text("median of all places")).to_be_visible()
    assert fills() != last
