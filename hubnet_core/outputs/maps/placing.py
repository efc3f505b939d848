"""Where each terminal is drawn: at its coordinates, or else on a schematic made from the distances."""

from functools import lru_cache

import numpy as np

from hubnet_core.network import Floats, Network

_HEIGHT, _WIDTH = 100.0, 135.0
_LANDMARKS = 60
_PAIR_STEPS = 2_000_000
"""What each refinement may spend, in pairs times steps, so that a large network is placed quickly too."""


def places(network: Network) -> Floats:
    """A row per terminal: latitude and longitude, or y and x on a schematic."""
    if network.has_coordinates:
        return np.array([(terminal.lat, terminal.lon) for terminal in network.terminals], float)
    return _schematic(network.km.tobytes(), len(network.terminals))


@lru_cache(maxsize=2)
def _schematic(km_bytes: bytes, size: int) -> Floats:
    """Near terminals lie near each other, but crowded regions are stretched until they can be read."""
    if size <= 2:
        return np.array([[0.0, 0.0], [0.0, _WIDTH]])[:size]
    km = np.frombuffer(km_bytes).reshape(size, size)
    km = np.minimum(km, km.T)
    farthest = km[np.isfinite(km)].max() or 1.0
    apart = np.sqrt(np.minimum(km / farthest, 1.2))  # the root gives short distances more room
    steps = min(80, _PAIR_STEPS // size**2)
    points = _upright(_relaxed(_projected(apart), apart, steps))
    points = (0.55 * _scaled(points) + 0.45 * _scaled(_ranks(points))) * (_HEIGHT, _WIDTH)
    return _separated(points, steps).round(2)


def _projected(apart: Floats) -> Floats:
    """Classical scaling against a few landmarks, which takes linear time."""
    squares = apart[:, :: -(-len(apart) // _LANDMARKS)] ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, lengths, _ = np.linalg.svd(centred, full_matrices=False)
    # A seeded nudge parts terminals whose distances are all alike.
    nudge = np.random.default_rng(0).normal(0, 1e-4, (len(apart), 2))
    return axes[:, :2] * np.sqrt(lengths[:2]) + nudge


def _relaxed(points: Floats, apart: Floats, steps: int) -> Floats:
    """Stress majorisation: each step brings the drawn distances nearer to the wanted ones."""
    for _ in range(steps):
        points = _pushes(points, apart / _gaps(points)) / len(points)
    return points


def _separated(points: Floats, steps: int) -> Floats:
    room = 0.62 * np.sqrt(_HEIGHT * _WIDTH / len(points))
    for _ in range(steps):
        points = points + 0.3 * _pushes(points, np.maximum(room / _gaps(points) - 1, 0))
    return points


def _gaps(points: Floats) -> Floats:
    gaps = np.hypot(*(axis[:, None] - axis for axis in points.T))
    np.fill_diagonal(gaps, np.inf)
    return np.maximum(gaps, 1e-9)


def _pushes(points: Floats, strength: Floats) -> Floats:
    """For each point, the sum of its offsets from the others, each times that pair's strength."""
    return strength.sum(axis=1, keepdims=True) * points - strength @ points


def _upright(points: Floats) -> Floats:
    """With the longest extent across, and mirrored one fixed way, since an axis has no sign of its own."""
    points = points - points.mean(axis=0)
    points = points @ np.linalg.eigh(points.T @ points)[1]
    return points * np.where(points[0] > 0, -1, 1)


def _ranks(points: Floats) -> Floats:
    return points.argsort(axis=0, kind="stable").argsort(axis=0).astype(float)


def _scaled(points: Floats) -> Floats:
    return (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
