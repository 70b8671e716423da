"""Bring the end of a phase to rest, with the work spent on the strips that are still moving."""

from dataclasses import replace

import numpy as np

from fem.nonlinear.convergence import Balance
from fem.nonlinear.iteration import relax
from fem.nonlinear.load_path import Loading
from fem.strips.coupled_strips import Histories, Point
from materials.arrays import Floats, Ints

_WHOLE_ITERATIONS = 15  # between looks at which strips are restless
_MARGIN = 2  # strips on each side of a restless one, that move with it
_MOST_RESTLESS = 0.6  # of the strips


def settle(loading: Loading, point: Point, iterations: int, balance: Balance) -> Point:
    count = len(loading.system.strips)
    if count <= 2 * _MARGIN + 1 or loading.drainage is not None:
        return relax(loading, point, 1.0, iterations, balance.holds)
    restless = np.zeros(count)

    def few_are_left(point: Point) -> bool:
        restless[:] = np.logical_not(list(balance.by_strip(point)))
        return len(_around(restless)) <= _MOST_RESTLESS * count

    point = relax(loading, point, 1.0, iterations, few_are_left)
    if restless.any() and few_are_left(point):
        point = _settle_some(loading, point, _around(restless), iterations)
    return relax(loading, point, 1.0, _WHOLE_ITERATIONS, balance.holds)


def _around(restless: Floats) -> Ints:
    return np.flatnonzero(np.convolve(restless, np.ones(2 * _MARGIN + 1), "same"))


def _settle_some(loading: Loading, point: Point, places: Ints, iterations: int) -> Point:
    whole, some = loading.system, loading.system.only(places)
    part = Loading(some, some.external, reduction=loading.reduction)
    displacement = some.joined(list(whole.split(point.displacement)[places]))
    histories = Histories([point.histories.strips[i] for i in places], point.histories.waling)
    start = replace(point, displacement=displacement, histories=histories)
    balance = Balance(some).at(loading.carried(point))
    end = relax(
        part, part.advance(start, np.zeros(some.count), 1.0), 1.0, iterations, balance.holds
    )

    displacement, strips = point.displacement.copy(), list(point.histories.strips)
    whole.split(displacement)[places] = some.split(end.displacement)
    for place, own in zip(places, end.histories.strips, strict=True):
        strips[place] = own
    whole.iterations += some.iterations
    merged = replace(
        point, displacement=displacement, histories=Histories(strips, end.histories.waling)
    )
    return loading.advance(merged, np.zeros(whole.count), 1.0)
