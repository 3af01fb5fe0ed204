"""Threads that share the phases of a compiled time loop.

One thread leads: it runs the loop and announces each phase. All threads then claim shares of it until none is left. The
leader waits for shares, never for threads, so a busy machine slows a run but does not stall it. A phase writes only to
its own share, which makes the results the same for any number of threads.
"""

import ctypes
import os
import sys
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numba
import numpy as np
from numba.core import types
from numba.extending import intrinsic

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.jit.compiling import by_address, call, compiled

THREADS_VARIABLE = "LITTORAL_THREADS"
_LINE = 16  # counters lie this far apart, so that no two share a cache line
_ROUND, _PHASE, _FINISHED, _DISMISSED, _FIRST_TICKET = range(0, 5 * _LINE, _LINE)
_SPINS_BEFORE_YIELDING = 2000


class Team(NamedTuple):
    board: Array  # the counters, then for each share the last round in which it was claimed
    bounds: Array  # where each share starts, and where the last one ends
    threads: int
    give_way: int  # the address of the system's call to let another thread run


def available_threads() -> int:
    """As the environment says, or else the cores that this process may use."""
    given = os.environ.get(THREADS_VARIABLE)
    if not given:
        return int(cast(Any, numba.config).NUMBA_NUM_THREADS)
    if not given.isdecimal() or int(given) < 1:
        raise InputError(f"{THREADS_VARIABLE} is '{given}'", "Set it to a whole number from 1, or unset it.")
    return int(given)


def make_team(bounds: Array, threads: int) -> Team:
    if sys.platform == "win32":
        give_way = ctypes.windll.kernel32.SwitchToThread
    else:
        give_way = ctypes.CDLL(None).sched_yield
    board = np.zeros(_FIRST_TICKET + _LINE * len(bounds), np.int64)
    return Team(board, bounds, threads, ctypes.cast(give_way, ctypes.c_void_p).value or 0)


def dismiss(team: Team, is_dismissed: bool = True) -> None:
    """Let the threads in `follow` return, or make ready for them to enter it again."""
    team.board[_DISMISSED] = is_dismissed


def phase_addresses(phases: list[Callable[..., None] | None], shared: Any, scratch: Any) -> Array:
    """Compile each `phase(shared, scratch, first, end)` on its own, so that a run pays only for those it uses."""
    arguments = numba.typeof(shared), numba.typeof(scratch), types.int64, types.int64
    return np.array([by_address(phase, *arguments).address if phase else 0 for phase in phases], np.int64)


@compiled
def alone(team: Team, phase: int, shared: Any, scratch: Any) -> None:
    """The leader runs all of a phase."""
    if phase != 0:
        call(phase, (shared, scratch, team.bounds[0], team.bounds[-1]))


@compiled
def together(team: Team, phase: int, shared: Any, scratch: Any) -> None:
    """The leader runs a phase with whoever follows, and returns when all of it is done."""
    if team.threads == 1 or phase == 0:
        alone(team, phase, shared, scratch)
        return
    board = team.board
    board[_PHASE], board[_FINISHED] = phase, 0
    _take_shares(team, 0, _add(board, _ROUND, 1) + 1, shared, scratch)
    spins = 0
    while _read(board, _FINISHED) < len(team.bounds) - 1:
        spins = _wait(team, spins)


@compiled
def follow(team: Team, thread: int, shared: Any, scratch: Any) -> None:
    """Help with every phase until dismissed."""
    seen = spins = 0
    while _read(team.board, _DISMISSED) == 0:
        announced = _read(team.board, _ROUND)
        if announced == seen:
            spins = _wait(team, spins)
        else:
            seen, spins = announced, 0
            _take_shares(team, thread, announced, shared, scratch)


@compiled
def _take_shares(team: Team, thread: int, announced: int, shared: Any, scratch: Any) -> None:
    """Threads work towards each other in pairs, so each tends to keep the same shares in its cache."""
    shares, done = len(team.bounds) - 1, 0
    start, direction = thread * shares // team.threads, 1
    if thread % 2:
        start, direction = (thread + 1) * shares // team.threads - 1, -1
    for offset in range(shares):
        share = (start + direction * offset) % shares
        ticket = _FIRST_TICKET + _LINE * share
        # A thread that is late fails here, so whoever succeeds reads the phase of this very round.
        if _read(team.board, ticket) < announced and _raise_to(team.board, ticket, announced) < announced:
            call(team.board[_PHASE], (shared, scratch, team.bounds[share], team.bounds[share + 1]))
            done += 1
    if done:
        _add(team.board, _FINISHED, done)


@compiled
def _wait(team: Team, spins: int) -> int:
    if spins > _SPINS_BEFORE_YIELDING:
        call(team.give_way, ())
    return spins + 1


def _element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(context.make_array(signature.args[0])(context, builder, arguments[0]).data, [arguments[1]])


def _atomic(operation: str) -> Callable[[Array, int, int], int]:
    """A compiled function that changes one counter at a stroke and returns its old value."""

    @intrinsic
    def change(_: Any, array: Any, index: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            counter = _element(context, builder, signature, arguments)
            return builder.atomic_rmw(operation, counter, arguments[2], "seq_cst")

        return types.int64(array, types.intp, types.int64), generate

    return cast(Callable[[Array, int, int], int], change)


@intrinsic
def _atomic_read(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_element(context, builder, signature, arguments), "acquire", 8)

    return types.int64(array, types.intp), generate


_add, _raise_to = _atomic("add"), _atomic("max")
_read = cast(Callable[[Array, int], int], _atomic_read)
