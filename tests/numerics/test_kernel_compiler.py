"""Kernels compute what Python does, and other users of Numba are left as they were."""

import numba
import numpy as np
import pytest
from numba.core.types import BaseFunction

from footbridge.kernels.jit import inner, kernel
from footbridge.kernels.machine_code import MachineCode


@pytest.fixture(autouse=True)
def uncached(monkeypatch):
    """The cache does not follow this file's text."""
    monkeypatch.setattr(MachineCode, "load_overload", lambda *_: None)
    monkeypatch.setattr(MachineCode, "save_overload", lambda *_: None)


def shuffle(block, rows, flags):
    for i in range(len(rows)):
        block[rows[i], -1, np.uint8(i)] += block[-1 - i, i % 2][-2] * flags[i]
        flags[-i] = block[i, 0, 0] > 20


@pytest.mark.parametrize(("order", "kind"), [("C", np.float32), ("C", np.int16), ("F", np.float64)])
def test_elements_are_those_that_numpy_means(order, kind):
    def arguments():
        block = np.arange(60).reshape(4, 3, 5).astype(kind, order=order)
        return block, np.array([2, -1, 0, -3], np.int8), np.array([True, True, False, True])

    found, expected = arguments(), arguments()
    kernel(shuffle)(*found)
    shuffle(*expected)
    assert not np.array_equal(found[0], arguments()[0])
    for one, other in zip(found, expected, strict=True):
        np.testing.assert_array_equal(one, other)


def test_an_inner_function_is_compiled_once_and_only_for_kernels():
    twice = inner(lambda number: 2 * number)
    before = BaseFunction.get_call_type
    assert kernel(lambda number: twice(1) + twice(2) + twice(number))(4) == 14
    assert len(twice.signatures) == 1
    with pytest.raises(TypeError, match="only kernels"):
        twice(1)
    assert BaseFunction.get_call_type is before
    assert numba.njit(lambda count: sum([max(i, 1) for i in range(count)]))(3) == 4
