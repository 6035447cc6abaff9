from playwright.sync_api import expect

from tests.browser.driving import go, map_frame, polygons, settle


def test_a_map_names_its_places_and_is_no_trap_for_the_keyboard(page):
    page.goto("/?example=georgia")
    expect(polygons(page)).to_have_count(159)
    frame = map_frame(page)
    expect(frame.get_by_role("img", name="Laurens")).to_be_visible()
    assert (
        frame.locator("body").evaluate("b => [...b.querySelectorAll('*')].filter(e => e.tabIndex >= 0).length") < 6
    )
    assert polygons(page).evaluate_all("all => all.every(shape => shape.getAttribute('tabindex') === '-1')")


def test_a_renamed_variable_stays_chosen_under_its_new_label(page):
    page.goto("/?example=georgia&labels=PctPov:Poor")
    polygons(page)
    go(page, "Model")
    page.get_by_role("button", name="Labels and units").click()
    page.locator(".st-key-label_PctPov input").fill("Below the line")
    page.keyboard.press("Enter")
    expect(page.locator(".st-key-predictors")).to_contain_text("Below the line")


def test_lessons_fit_a_phone_and_the_address_follows_them(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("/learn?lesson=bandwidth")
    last = page.get_by_text("5. A worked case")
    expect(last).to_be_in_viewport(ratio=1)
    settle(page)
    last.click()
    page.wait_for_url("**/learn?lesson=case")
    expect(page.get_by_role("cell", name="Kota Makassar")).to_be_attached()
