"""On a phone, a lesson shows all that its question asks about."""

from tests.browser.driving import polygons, settle

HIDDEN = """cell => {
    let hidden = 0;
    for (let box = cell.parentElement; box.dataset.testid != 'stMain'; box = box.parentElement) {
        if (getComputedStyle(box).overflowY == 'visible') continue;
        hidden = Math.max(hidden, box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight);
    }
    return hidden;
}"""


def test_the_worked_case_hides_no_district_and_no_column(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("/learn?lesson=case")
    polygons(page)
    settle(page)
    assert page.locator("td", has_text="Kota Makassar").evaluate(HIDDEN) <= 1
