"""Under which names the dashboard answers. Every connection here is to this test's own server."""

import http.client
import sys
import tomllib
from contextlib import closing
from urllib.parse import urlparse

import pytest
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from hubnet_core import cli
from hubnet_core.cli import serve
from tests.browser.server import Server
from tests.install.support import serving
from tests.support import REPOSITORY

NAMES = ("127.0.0.1", "localhost", "[::1]", "rebound.example", "localhost.example", "hubnet.example")


def accepted_names(url):
    """A page that has pointed its own name at this computer sends that name as Host and as Origin."""
    port = urlparse(url).port

    def accepts(name):
        headers = {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}"}
        headers |= {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request(
                "GET", "/_stcore/stream", headers=headers | {"Sec-WebSocket-Key": "A" * 22 + "=="}
            )
            return connection.getresponse().status == 101

    return tuple(filter(accepts, NAMES))


def test_streamlit_run_answers_under_loopback_names_alone(tmp_path):
    with Server(tmp_path) as server:
        assert accepted_names(server.url) == NAMES[:3]


@pytest.mark.parametrize("more", [(), ("hubnet.example",)])
def test_hubnet_serve_adds_only_the_names_that_it_is_given(tmp_path, more):
    flags = [f"--allow-host={name}" for name in more]
    with serving([sys.executable, "-m", "hubnet_core"], tmp_path, flags=flags) as url:
        assert accepted_names(url) == (*NAMES[:3], *more)


def test_both_ways_of_starting_mean_the_same_by_loopback():
    settings = tomllib.loads((REPOSITORY / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert tuple(settings["server"]["allowedHosts"]) == serve.LOOPBACK_NAMES


@pytest.mark.parametrize("name", ["*", "https://hubnet.example", "hubnet.example:443", ""])
def test_what_is_not_one_host_name_is_refused(name, capsys):
    with pytest.raises(SystemExit):
        cli.build_parser().parse_args(["serve", "--allow-host", name])
    assert "not a bare host name" in capsys.readouterr().err


def test_another_sites_handshake_is_refused_without_looking_up_any_address(monkeypatch):
    for lookup in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: pytest.fail("an address was looked up"))
    serve.forbid_address_lookups()
    assert not is_url_from_allowed_origins("https://other.example")
