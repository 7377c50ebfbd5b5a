"""Whom the view's server answers, and what it says when it cannot start."""

import http.client
import socket
from urllib.parse import urlsplit

import pytest

from browsing import viewing


@pytest.fixture(scope="module")
def address():
    with viewing() as served:
        yield served


@pytest.mark.parametrize("path", ["/", "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"])
@pytest.mark.parametrize("header", ["Host", "Origin"])
def test_a_foreign_host_or_origin_is_refused(address, path, header):
    def status(headers):
        upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
        upgrade["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
        connection = http.client.HTTPConnection(urlsplit(address).netloc)
        connection.request("GET", path, headers=headers | (upgrade if "_ws" in path else {}))
        with connection.getresponse() as response:
            connection.close()
            return response.status

    assert urlsplit(address).hostname == "127.0.0.1"
    assert status({"Origin": address.rstrip("/")}) in (101, 200)
    assert status({header: "http://" * (header == "Origin") + f"elsewhere.example:{urlsplit(address).port}"}) == 403


def test_what_cannot_be_served_is_said(command):
    pytest.importorskip("nicegui")
    assert "no such file" in command("view nowhere.stl", status=1).stderr
    assert "--draft is for" in command("view --draft 2", status=2).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another port" in command(f"view --port {taken.getsockname()[1]}", status=1).stderr
