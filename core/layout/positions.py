"""Where each place and junction lies, also in a shop that has only a travel matrix."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from core.model.instance import SECONDS_PER_UNIT, Instance, Transport

Point = tuple[float, float]
Points = dict[str, Point]
Array = NDArray[np.float64]
SPACING = 10.0
"""Metres between places of which nothing is known."""
CELL_SHAPE = 0.7
"""A grid cell's height over its width, since a machine is drawn wider than high."""
ROUNDS = 40
MANY_PLACES = 11
WIDE_SHAPE = 0.36
"""More places are packed into a strip of this height over its width, so that their names fit a screen."""


def speed_of(instance: Instance) -> float:
    """Returns the AGVs' metres per time unit: one metre a second, unless the shop says otherwise."""
    return (instance.transport and instance.transport.speed) or SECONDS_PER_UNIT.get(instance.time_unit, 1)


def floor_points(transport: Transport, speed: float) -> Points:
    """Returns where every place, and then every junction, lies. Places with no position line up below."""
    places = list(dict.fromkeys(transport.places))
    given = {name: point for name, point in transport.positions.items() if _is_point(point)}
    points: Points = {name: (given[name][0], given[name][1]) for name in places if name in given}
    points = points or laid_out(transport, speed)
    junctions = transport.floor.junctions if transport.floor else {}
    corners = {name: point for name, point in junctions.items() if name not in places and _is_point(point)}
    if missing := [name for name in places if name not in points]:
        left, bottom, right, top = bounds([*points.values(), *corners.values()])
        step = max(SPACING, round(max(right - left, top - bottom) / 5))
        for at, name in enumerate(missing):
            points[name] = left + at % 6 * step, bottom - (1 + at // 6) * step
    return {name: points[name] for name in places} | corners


def bounds(points: Iterable[Point]) -> tuple[float, float, float, float]:
    """Returns the left, bottom, right and top of these points."""
    xs, ys = zip(*(list(points) or [(0.0, 0.0)]), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def laid_out(transport: Transport, speed: float) -> Points:
    """Puts the places on a grid, with those that are near in time near each other, or else in rows."""
    count = len(transport.places)
    times = time_table(transport)
    np.fill_diagonal(times, np.nan)
    if not (times > 0).any():
        columns = math.ceil(math.sqrt(count * 1.5))
        return {
            name: (at % columns * 2 * SPACING, -(at // columns) * 2 * SPACING)
            for at, name in enumerate(transport.places)
        }
    times = np.where(np.isnan(times), times.T, times)
    times = np.nan_to_num(times, nan=float(np.nanmean(times)))
    np.fill_diagonal(times, 0)
    spots = _on_grid(_scaled((times + times.T) / 2 * speed))
    return {name: (x, y) for name, (x, y) in zip(transport.places, spots.round(2).tolist(), strict=True)}


def time_table(transport: Transport) -> Array:
    """Returns the travel matrix, with NaN for whatever a half-typed one lacks."""
    count = len(transport.places)
    times = np.full((count, count), np.nan)
    for at, row in enumerate(transport.times[:count]):
        times[at, : min(count, len(row))] = np.array(row[:count], float)
    return np.where(np.isfinite(times) & (times >= 0), times, np.nan)


def _is_point(values: Sequence[float]) -> bool:
    return len(values) == 2 and all(abs(value) < 1e12 for value in values)


def _scaled(distances: Array) -> Array:
    """Classical multidimensional scaling, refined by stress majorisation. The longer side lies along x."""
    count = len(distances)
    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    spots = vectors[:, [-1, -2]] * np.sqrt(values[[-1, -2]].clip(0))
    for _round in range(ROUNDS):
        apart = np.hypot(spots[:, 0, None] - spots[:, 0], spots[:, 1, None] - spots[:, 1])
        pull = np.divide(distances, apart, out=np.zeros_like(apart), where=apart > 1e-9)
        spots = (pull.sum(1)[:, None] * spots - pull @ spots) / count
    # An eigenvector's sign is arbitrary, so the first place is put at the upper left.
    return spots * np.where(spots[0] * (1, -1) > 0, -1, 1)


def _on_grid(spots: Array) -> Array:
    """Each spot in the nearest free cell, so that no two places cover each other."""
    spots = spots - spots.min(0)
    width = spots.max() / (1.5 * math.sqrt(len(spots)))
    if len(spots) > MANY_PLACES:
        spots = spots * (1, min(1, WIDE_SHAPE * spots[:, 0].max() / (spots[:, 1].max() or 1)))
        width = spots.max() / math.sqrt(1.3 * len(spots) * CELL_SHAPE / WIDE_SHAPE)
    width = float(f"{max(width, 0.1):.2g}")
    cell = np.array([width, width * CELL_SHAPE])
    reach = math.ceil(math.sqrt(len(spots)))
    columns, rows = (np.arange(-reach, size + reach + 1) for size in np.ceil(spots.max(0) / cell))
    cells = np.stack(np.meshgrid(columns, rows), -1).reshape(-1, 2) * cell
    taken = np.zeros(len(cells))
    chosen = []
    for spot in spots:
        chosen.append(at := int(np.argmin(np.hypot(*(cells - spot).T) + taken)))
        taken[at] = np.inf
    return cells[chosen]
