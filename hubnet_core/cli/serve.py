"""hubnet serve: the dashboard."""

import argparse
import re
import socket
from contextlib import suppress
from importlib import import_module
from typing import Any

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.system.locations import app_folder

ADDRESS = "127.0.0.1"
LOOPBACK_NAMES = (ADDRESS, "localhost", "::1")
_SLOW_IMPORTS = (
    "altair",
    "hubnet_core.outputs.export",
    "hubnet_core.store",
    "hubnet_core.studies.hub_advice.refine",
)
_USUAL_PORTS = range(8501, 8601)


def add_commands(subparsers: Any) -> None:
    description = f"open the dashboard on {ADDRESS}"
    parser = subparsers.add_parser("serve", help=description, description=description)
    parser.add_argument("--port", metavar="N", type=_port, help="default: 8501, or the next that is free")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser window")
    parser.add_argument(
        "--allow-host",
        metavar="NAME",
        type=_host,
        action="append",
        help="also answer under this name, which is your proxy's; repeat it for more",
    )
    parser.set_defaults(run=_run)


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _host(text: str) -> str:
    if not re.fullmatch(r"[\w-]+(\.[\w-]+)*", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is not a bare host name, such as hubnet.example.com")
    return text


def forbid_address_lookups() -> None:
    """When another site knocks, Streamlit asks a web service for this computer's address, to let that in."""
    from streamlit import net_util

    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def _first_free(ports: range) -> int:
    for port in ports:
        with suppress(OSError), socket.create_server((ADDRESS, port)):
            return port
    raise HubnetError(Message("Port {port} cannot be used. Choose another with --port.", port=str(ports[0])))


def _run(args: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    port = _first_free(range(args.port, args.port + 1) if args.port else _USUAL_PORTS)
    # Streamlit reads .streamlit/config.toml beside the script, so both ways of starting are set up alike.
    command = ["run", str(app_folder() / "dashboard.py"), f"--server.port={port}"]
    # Its welcome comes with tips for programmers, in the page too.
    command.append("--logger.hideWelcomeMessage=true")
    if args.no_browser:
        command.append("--server.headless=true")
    if args.allow_host:
        command += [f"--server.allowedHosts={name}" for name in (*LOOPBACK_NAMES, *args.allow_host)]
    forbid_address_lookups()
    print(f"The dashboard is starting at http://{ADDRESS}:{port} (Ctrl-C stops it).", flush=True)
    for module in _SLOW_IMPORTS:  # now, or the browser would open on a grey page meanwhile
        import_module(module)
    streamlit(command, prog_name="streamlit")
