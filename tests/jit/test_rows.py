"""Rows of any length on lanes, against NumPy."""

import math

import numpy as np
import pytest

from littoral.jit.compiling import kernel
from littoral.jit.rows import add_scaled, firsts, lanes_at, pick, put_lanes
from littoral.jit.vectors import add_in_order, exp_where, log_where, power_of_ten_where, sums_before

LENGTHS = [1, 5, 8, 9, 16, 21]


@kernel
def work_on(values, indices, scaled, picked, before, from_library):
    add_scaled(scaled, values, 3.0)
    total = 0.0
    for first in firsts(values):
        lanes = lanes_at(values, first)
        put_lanes(picked, first, pick(values, lanes_at(indices, first)))
        put_lanes(before, first, sums_before(total, lanes))
        total = add_in_order(total, lanes)
        wanted = lanes > 0.0
        put_lanes(from_library, first, exp_where(log_where(lanes, wanted), wanted) + power_of_ten_where(lanes, ~wanted))


@pytest.mark.parametrize("length", LENGTHS)
def test_every_number_is_reached_and_nothing_beyond_the_end(length):
    generator = np.random.default_rng(length)
    values, indices = generator.normal(size=length), generator.integers(length, size=length)
    memory = np.ones((4, 32))
    work_on(values, indices.astype(float), *(row[:length] for row in memory))
    scaled, picked, before, from_library = memory[:, :length]
    assert (memory[:, length:] == 1).all()
    assert (scaled == 1 + 3 * values).all()
    assert (picked == values[indices]).all()
    assert (before == np.append(0, np.cumsum(values)[:-1])).all()
    assert from_library == pytest.approx([math.exp(math.log(it)) if it > 0 else 10**it for it in values], rel=1e-15)
