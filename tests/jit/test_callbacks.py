"""A function written for one column gives the same on lanes, however it is written."""

import ctypes
import math
import sys
from types import ModuleType

import numba
import numpy as np
import pytest

from littoral.jit.callbacks import Argument, callback
from littoral.jit.compiling import compiled
from littoral.jit.vectors import LANES

PARAMETERS = np.dtype([("scale", float), ("points", float, 4), ("grid", float, (2, 3))])
WATER = np.dtype([("warmth", float)])
RESULT = np.dtype([("value", float), ("profile", float, 3)])
EDITED = """
from littoral.jit.compiling import compiled
CONSTANT = {constant}
@compiled
def helper(value):
    return CONSTANT {sign} value
def rates(p, water, result):
    result.value = helper(water.warmth)
"""


@compiled
def scaled(p, value, offset=1.0):
    return p.scale * value + offset


@numba.njit
def on_its_own(values):
    return values.max()


def branches(p, water, result):
    if water.warmth < 0.5:
        return
    result.value = scaled(p, math.exp(water.warmth)) + scaled(p, water.warmth**1.5, offset=2.0)


def loops(p, water, result):
    left = 10 * water.warmth
    while left > p.scale:
        left -= p.scale + 0.1
        result.profile[int(left + 2) % 3] += p.points[-1]


def arrays(p, water, result):
    result.value = np.interp(water.warmth, np.arange(4.0), p.points) + p.points[1:].sum() + on_its_own(p.points)
    for point in p.points:
        result.value += point * p["scale"]
    result.profile[:] = p.grid[1] + p.grid[0, 2]


def prints(p, water, result):
    print("warmth", water.warmth)
    result.value = water.warmth


def on_lanes(function, parameters, waters, shares):
    vectors = [np.ascontiguousarray(it.view(float).reshape(LANES, -1).T) for it in (parameters, waters)]
    results = np.full((RESULT.itemsize // 8, LANES), 99.0)
    compiled_function = callback(function, PARAMETERS, (Argument(WATER, True, False), Argument(RESULT, False, True)))
    addresses = [it.ctypes.data for it in (shares, *vectors, results)]
    ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 6)(compiled_function.address)(*addresses, None, None)
    return results.T


@pytest.mark.parametrize("function", [branches, loops, arrays, prints])
def test_each_lane_gets_what_python_gives(function):
    generator = np.random.default_rng(2)
    parameters, waters = (generator.random(LANES * it.itemsize // 8).view(it) for it in (PARAMETERS, WATER))
    shares, expected = np.array([1, 0, 0.5, 1, 1, 0, 1, 1.0]), np.zeros(LANES, RESULT)
    for lane in np.flatnonzero(shares):
        function(*(it.view(np.recarray)[lane] for it in (parameters, waters, expected)))
    assert expected.view(float).any()
    np.testing.assert_allclose(on_lanes(function, parameters, waters, shares).ravel(), expected.view(float), rtol=1e-14)


def scaling_by(factor):
    def scale(p, water, result):
        result.value = factor * water.warmth

    return scale


def at_unit_warmth(function):
    return on_lanes(function, np.zeros(LANES, PARAMETERS), np.ones(LANES, WATER), np.ones(LANES))[0, 0]


def test_functions_from_one_factory_do_not_share_their_compiled_code():
    assert [at_unit_warmth(scaling_by(it)) for it in (2.0, 3.0)] == [2.0, 3.0]


def test_a_plugin_that_is_edited_and_loaded_again_is_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setenv("LITTORAL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setitem(sys.modules, "edited_plugin", plugin := ModuleType("edited_plugin"))
    path, found = tmp_path / "edited_plugin.py", []
    plugin.__file__ = str(path)
    for constant, sign in ((2.0, "+"), (3.0, "+"), (3.0, "-")):
        path.write_text(EDITED.format(constant=constant, sign=sign))
        exec(compile(path.read_text(), path, "exec"), vars(plugin))
        found.append(at_unit_warmth(plugin.rates))
    assert found == [3.0, 4.0, 2.0]


def refuses_warmth(p, water, result):
    if water.warmth > 0:
        raise ValueError("too warm")


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_function_that_raises_leaves_no_result_that_could_pass_for_one():
    assert np.isnan(at_unit_warmth(refuses_warmth))
