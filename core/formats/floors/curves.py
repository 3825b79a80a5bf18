"""A NURBS curve as a polyline, to measure it."""

import numpy as np

from core.layout.positions import Array

SAMPLES = 400


def curve_points(degree: int, knots: list[float], controls: list[tuple[float, float, float]]) -> Array | None:
    """Returns points along the curve, or None if it is no curve. `controls` are x, y and a weight."""
    count = len(controls)
    if not 0 < degree < count or len(knots) != count + degree + 1 or knots != sorted(knots):
        return None
    edges = np.array(knots)
    at = np.linspace(edges[degree], np.nextafter(edges[count], -np.inf), SAMPLES)[:, None]
    # The Cox-de Boor recursion, with a row for each sample.
    basis = ((edges[:-1] <= at) & (at < edges[1:])).astype(float)
    for order in range(1, degree + 1):
        spans = edges[order:] - edges[:-order]
        rising = (at - edges[:-order]) / np.where(spans > 0, spans, 1)
        basis = rising[:, :-1] * basis[:, :-1] + (1 - rising[:, 1:]) * basis[:, 1:]
    table = np.array(controls)
    weighted = basis * table[:, 2]
    totals = weighted.sum(1, keepdims=True)
    if not (totals > 0).all():
        return None
    return np.asarray(weighted @ table[:, :2] / totals)
