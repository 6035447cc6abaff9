"""The package as a user gets it: installed in a new environment, and started outside the checkout."""

import os
import subprocess
import sys
import zipfile

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.driving import ROOT, polygons, serve


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def built_wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    top = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {name for name in top if not name.endswith(".dist-info")} == {"gwrapp", "gwrcore"}
    return wheel


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_command_starts_the_dashboard_with_its_examples(source, environment, tmp_path, chromium, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    pip = [environment / "python", "-m", "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "gwr-explorer"], check=True)
    subprocess.run(
        [*pip, "install", built_wheel(tmp_path) if source == "wheel" else f"git+{ROOT.as_uri()}"], check=True
    )

    started = []
    with serve([environment / "gwr-explorer"], tmp_path, started.append) as address:
        sockets = psutil.Process(started[0].pid).net_connections()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} <= {"127.0.0.1", "::1"}
        user = chromium.new_user(address)
        for example, count in (("south_sulawesi", 24), ("georgia", 159)):
            user.page.goto("/")
            if example == "south_sulawesi":
                user.page.locator(f".st-key-example_{example} button:visible").click()
                user.page.wait_for_url("**/results")
            else:
                user.page.goto(f"/results?example={example}&lang=id")
                expect(user.page.get_by_role("heading", name="Hasil")).to_be_visible()
            expect(polygons(user.page)).to_have_count(count)
        user.page.context.close()
    assert user.outside_requests == []

    table = ROOT / "data" / "south_sulawesi_2014.csv"
    command = [environment / "gwr-explorer", "fit", table, "--response", "hdi", "--predictors", "poverty"]
    subprocess.run([*command, "--report", "report.html", "--output", "results.xlsx"], cwd=tmp_path, check=True)
    assert "Kota Makassar" in (tmp_path / "report.html").read_text(encoding="utf-8")
