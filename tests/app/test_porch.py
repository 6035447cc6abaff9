import os
import re
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from http.client import HTTPConnection
from pathlib import Path

import pytest
import streamlit

from gwrapp.starting import address
from gwrapp.starting.address import Address, plain_address
from gwrapp.starting.porch import Porch
from tests.browser.driving import free_port, has_ipv6, listens, serve
from tests.samples import ROOT

HOST = "::1" if has_ipv6() else "127.0.0.2"
STATIC = Path(streamlit.__file__).with_name("static")


@pytest.fixture
def porch():
    opened = Porch(free_port(), HOST)
    yield opened
    if not opened.handed_over.is_set():
        opened.hand_over()


@pytest.fixture
def unconfigured(monkeypatch, tmp_path):
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(address.sys, "platform", "linux")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(address.os, "environ", {"DISPLAY": ":0"})


def connect(porch):
    connection = HTTPConnection(HOST, porch.server_address[1], timeout=30)
    connection.connect()
    return connection


def ask(connection, path, method="GET"):
    connection.request(method, path)
    answer = connection.getresponse()
    return answer.status, answer.headers, answer.read()


def test_it_serves_streamlits_page_and_every_file_that_the_page_names(porch):
    connection = connect(porch)
    status, headers, page = ask(connection, "/?example=georgia")
    assert (status, headers["Cache-Control"]) == (200, "no-cache")
    assert re.sub(rb'<script type="module">.*?</script>', b"", page) == (STATIC / "index.html").read_bytes()
    assert page.count(b'import("./static/js/') == 5
    for name in re.findall(r'"\./(static/[^"]+)"', page.decode()):
        status, headers, content = ask(connection, f"/{name}")
        assert (status, content) == (200, (STATIC / name).read_bytes())
        assert ("javascript" in headers["Content-Type"]) == name.endswith(".js")


def test_everything_else_waits_for_streamlit_and_is_sent_there(porch):
    requests = [
        ("/_stcore/health", "GET"),
        ("/results?example=georgia", "GET"),
        ("/static/../index.html", "GET"),
        ("/static/js/absent.js", "GET"),
        ("/", "POST"),
    ]
    connections = [connect(porch) for _request in requests]
    with ThreadPoolExecutor(len(requests)) as pool:
        answers = [pool.submit(ask, each, *request) for each, request in zip(connections, requests, strict=True)]
        assert not wait(answers, timeout=0.1).done
        porch.hand_over()
    for answer, (path, _method) in zip(answers, requests, strict=True):
        status, headers, _content = answer.result()
        assert (status, headers["Location"], headers["Connection"]) == (307, path, "close")
    assert not listens(HOST, porch.server_address[1])


def test_an_idle_connection_ends_when_streamlit_takes_over(porch):
    connection = connect(porch)
    assert ask(connection, "/")[0] == 200
    porch.hand_over()
    assert connection.sock.recv(1) == b""


def test_it_leaves_streamlit_its_address_and_keeps_off_a_port_in_use(porch):
    with socket.create_server(("127.0.0.1", porch.server_address[1])):
        porch.hand_over()
        with pytest.raises(OSError):
            Porch(porch.server_address[1], HOST)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", Address(8501, True)),
        ("--server.port 8600", Address(8600, True)),
        ("--server.headless=true --server.port=8600", Address(8600, False)),
        ("--server.address 0.0.0.0", None),
        ("--server.baseUrlPath gwr", None),
        ("--server.port", None),
        ("--server.port 0", None),
        ("--server.port many", None),
        ("--server.port 70000", None),
        ("--server.headless 1", None),
    ],
)
def test_only_plain_options_tell_the_address(unconfigured, options, expected):
    assert plain_address(options.split()) == expected


def test_no_browser_is_opened_without_a_screen(unconfigured):
    address.os.environ.clear()
    assert plain_address([]) == Address(8501, False)


def test_the_users_own_settings_leave_the_address_to_streamlit(unconfigured, monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    assert plain_address([]) is not None
    address.os.environ["STREAMLIT_SERVER_PORT"] = "9000"
    assert plain_address([]) is None
    address.os.environ.clear()
    (tmp_path / "home" / ".streamlit").mkdir(parents=True)
    (tmp_path / "home" / ".streamlit" / "config.toml").write_text("server.port = 9000")
    assert plain_address([]) is None


def test_the_command_opens_the_browser_once(monkeypatch, tmp_path):
    for name in ("xdg-open", "open"):
        (tmp_path / name).write_text(f'#!/bin/sh\necho "$1" >> "{tmp_path}/opened"\n')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("HOME", str(tmp_path))
    start = "import sys; from gwrapp.cli import main; main([*sys.argv[1:3], '--server.headless', 'false'])"
    with serve((sys.executable, "-c", start)) as url:
        assert ask(HTTPConnection(url.removeprefix("http://")), "/_stcore/host-config")[0] in (200, 307)
        # Streamlit would open one of its own right after it starts to answer.
        time.sleep(1)
    assert (tmp_path / "opened").read_text().split() == [url]
