"""Asking an OSRM server for the road distances between two lists of places."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np
import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from hubnet_core import __version__
from hubnet_core.errors import HubnetError, require
from hubnet_core.inputs.km.distances import great_circles
from hubnet_core.inputs.report import quoted
from hubnet_core.language import Message
from hubnet_core.network import Floats

LatLon = tuple[float, float]
"""Latitude and longitude."""

_PASSING_FAULTS = frozenset({408, 429, 500, 502, 503, 504})
_TOO_LONG = frozenset({413, 414})
_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")
_WAKING_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 120.0


class TooManyPlaces(HubnetError):
    """The server wants a smaller table."""


class OffTheRoads(HubnetError):
    """The server finds no road near one of the places, and so refuses the whole table."""


class KmTable(NamedTuple):
    km: Floats
    """[source, destination]: NaN where there is no route."""
    source_off_km: Floats
    """From each place to the road that it was moved to."""
    destination_off_km: Floats
    hours: Floats | None = None
    """For a car, laid out as `km`. None if the server gave none."""


@dataclass(frozen=True)
class Server:
    url: str
    timeout_seconds: float = 30.0
    pauses: tuple[float, ...] = (1.0, 4.0)
    """Seconds before each retry."""

    def __post_init__(self) -> None:
        try:
            parts = urlsplit(self.url)
            is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
            is_sound = is_sound and not (parts.query or parts.fragment)
        except ValueError:
            is_sound = False
        require(is_sound, Message("The OSRM server's address must be like http://127.0.0.1:5000."))
        require(
            0 < self.timeout_seconds < 1e6, Message("The time limit must be a number of seconds above zero.")
        )

    def table(
        self, sources: Sequence[LatLon], destinations: Sequence[LatLon], stopped: Callable[[], bool]
    ) -> KmTable:
        """Raises HubnetError once retries are of no use, or `stopped` says so."""
        places = list(dict.fromkeys([*sources, *destinations]))
        path = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in places * (2 if len(places) == 1 else 1))
        picked = [";".join(str(places.index(place)) for place in side) for side in (sources, destinations)]
        query = (
            f"annotations=distance,duration&generate_hints=false&sources={picked[0]}&destinations={picked[1]}"
        )
        answer = self._get(f"{self.url.rstrip('/')}/table/v1/driving/{path}?{query}", stopped)
        return _block(answer, sources, destinations)

    def _get(self, url: str, stopped: Callable[[], bool]) -> requests.Response:
        # No message names the address: it may hold a password, and the planner may not be its owner.
        asked = 0.0
        for pause in (0.0, *self.pauses):
            _wait(max(pause, asked), stopped)
            asked = 0.0
            try:
                answer = self._ask(url, stopped)
            except requests.Timeout:
                fault = Message("it did not answer within {seconds:g} s", seconds=self.timeout_seconds)
            except (requests.RequestException, ValueError):
                fault = Message("it could not be reached, or the connection was lost")
            else:
                if answer.status_code not in _PASSING_FAULTS:
                    return answer
                fault = Message("it is busy or failing (HTTP {status})", status=answer.status_code)
                if (asked := _retry_after(answer)) > _LONGEST_PAUSE_SECONDS:
                    raise HubnetError(
                        Message(
                            "The OSRM server is busy, and asks for a pause of {minutes:,.0f} minutes. "
                            "Nothing was changed. Try again then.",
                            minutes=asked / 60,
                        )
                    )
        raise _failed(fault)

    def _ask(self, url: str, stopped: Callable[[], bool]) -> requests.Response:
        """On a thread of its own, which is left behind at Stop."""
        answer: Future[requests.Response] = Future()

        def ask() -> None:
            try:
                with requests.Session() as session:
                    session.trust_env = urlsplit(url).hostname not in _THIS_COMPUTER  # no proxy leads here
                    session.headers["User-Agent"] = f"hubnet/{__version__}"
                    answer.set_result(session.get(url, timeout=self.timeout_seconds, allow_redirects=False))
            except Exception as error:
                answer.set_exception(error)

        threading.Thread(target=ask, name="osrm", daemon=True).start()
        while not wait([answer], _WAKING_SECONDS).done:
            _go_on(stopped)
        return answer.result()


def _retry_after(answer: requests.Response) -> float:
    """The seconds that the server asks for, or zero."""
    try:
        return Retry().parse_retry_after(answer.headers.get("Retry-After", "0"))
    except (InvalidHeader, ValueError, OverflowError):
        return 0.0


def _wait(seconds: float, stopped: Callable[[], bool]) -> None:
    end = time.monotonic() + seconds
    while not stopped() and time.monotonic() < end:
        time.sleep(_WAKING_SECONDS)
    _go_on(stopped)


def _go_on(stopped: Callable[[], bool]) -> None:
    require(not stopped(), Message("Stopped before all the distances had come, so nothing was changed."))


def _failed(fault: Message) -> HubnetError:
    return HubnetError(
        Message(
            "The OSRM server gave no distances: {fault}. Nothing was changed. "
            "Check its address and that it is running, then try again.",
            fault=fault,
        )
    )


def _block(answer: requests.Response, sources: Sequence[LatLon], destinations: Sequence[LatLon]) -> KmTable:
    try:
        content: Any = answer.json()
        code = content["code"]
    except (ValueError, LookupError, TypeError):
        content, code = {}, None
    if code == "TooBig" or answer.status_code in _TOO_LONG:
        raise TooManyPlaces(_failed(Message("it refuses even the smallest table")).message)
    if code == "NoSegment":
        raise OffTheRoads(
            Message("The OSRM server finds no road near some terminals. Check their coordinates.")
        )
    if answer.status_code != requests.codes.ok or code not in ("Ok", None):
        reason = quoted(str(content.get("message") or code or answer.reason))
        raise _failed(
            Message("it refused (HTTP {status}, {reason})", status=answer.status_code, reason=reason)
        )
    try:
        km = np.array(content["distances"], float).reshape(len(sources), len(destinations)) / 1000
        off_km = [
            np.array([_moved_km(*each) for each in zip(asked, content[side], strict=True)], float)
            for side, asked in (("sources", sources), ("destinations", destinations))
        ]
    except (ValueError, LookupError, TypeError, AttributeError):
        raise _failed(Message("its answer is not an OSRM table of distances")) from None
    # OSRM can give a hair under zero between two places on one stretch of road.
    return KmTable(
        np.where(np.isfinite(km) & (km > -1), np.maximum(km, 0.0), np.nan),
        off_km[0],
        off_km[1],
        _hours(content, km),
    )


def _hours(content: Any, km: Floats) -> Floats | None:
    try:
        hours = np.array(content["durations"], float).reshape(km.shape) / 3600
    except (ValueError, LookupError, TypeError):
        return None
    return np.where(np.isfinite(hours) & (hours > 0), hours, np.nan)


def _moved_km(asked: LatLon, waypoint: dict[str, Any]) -> float:
    """Servers before 5.21 say only where they moved a place to."""
    if "distance" in waypoint or "location" not in waypoint:
        return float(waypoint.get("distance", 0.0)) / 1000
    lon, lat = waypoint["location"]
    return float(great_circles([asked, (lat, lon)])[0, 1])
