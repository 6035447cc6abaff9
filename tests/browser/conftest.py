import pytest

from tests.browser.driving import Browser, chromium_path, serve


@pytest.fixture(scope="session")
def chromium():
    if chromium_path() is None:
        pytest.skip("Chromium is not installed, so the browser tests did not run")
    with Browser() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(chromium):
    """The address of a running dashboard."""
    with serve() as address:
        yield address


@pytest.fixture
def page(chromium, server):
    """A new user's page at 1366×768, with no internet. A script error or outside request fails the test."""
    user = chromium.new_user(server)
    yield user.page
    user.page.context.close()
    assert user.outside_requests == []
    assert user.script_errors == []
