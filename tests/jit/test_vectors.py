"""One function serves numbers and lanes, in whichever order a process comes to compile them."""

import numpy as np

from littoral.jit.compiling import compiled, kernel
from littoral.jit.rows import lanes_at, put_lanes


@compiled
def doubled(value):
    return 2.0 * value


@kernel
def on_lanes_and_then_on_a_number(values):
    put_lanes(values, 0, doubled(lanes_at(values, 0)))
    values[0] = doubled(values[0])


def test_a_number_stays_a_number_in_a_function_that_has_been_compiled_for_lanes():
    values = np.array([1.0, 3.0])
    on_lanes_and_then_on_a_number(values)
    assert values.tolist() == [4.0, 6.0]
