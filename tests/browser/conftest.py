import os

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Visitor, chromium, chromium_path, serving
from tests.browser.relay import Relay

expect.set_options(timeout=40_000)  # a busy machine may take long to build a page


@pytest.fixture(scope="session")
def installed():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium on PATH")


# Not for the session: workers that PyWake forks later would inherit its pipe, and it could never close.
@pytest.fixture(scope="module")
def browser(installed):
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def url(installed):
    with serving() as address:
        yield address


@pytest.fixture
def relay(url):
    with Relay(url) as network:
        yield network


@pytest.fixture
def visit(browser, url):
    """visit("ct=0.6") opens the page in a browser of its own."""
    visitors = []

    def open_page(query="", *, at=url, **settings):
        visitors.append(Visitor(browser, at, **settings))
        return visitors[-1].open(query)

    yield open_page
    for visitor in visitors:
        visitor.close()
