"""The choice of threads, on a made-up machine on which a thread without a core slows the others."""

from littoral.jit.staffing import Staffing

PIECE = 0.04  # s on one thread


def seconds_for(pieces, staffing, free_cores):
    total = 0.0
    for _ in range(pieces):
        is_short = staffing.threads > free_cores
        clock = 1.4 * PIECE / free_cores if is_short else PIECE / staffing.threads
        staffing.note(clock, clock * (free_cores + 0.4 if is_short else staffing.threads))
        total += clock
    return total


def test_a_quiet_machine_keeps_all_threads():
    assert seconds_for(200, Staffing(2), 2) < 1.0001 * 200 * PIECE / 2


def test_a_busy_core_costs_little_and_is_taken_again_once_it_is_free():
    staffing = Staffing(2)
    assert seconds_for(200, staffing, 1) < 1.01 * 200 * PIECE
    seconds_for(300, staffing, 2)
    assert staffing.threads == 2


def test_the_cores_that_are_left_stay_in_use():
    staffing = Staffing(8)
    seconds_for(100, staffing, 5)
    assert staffing.threads == 5
