"""How many threads are worth using while other programs want the cores too.

A thread that loses its core holds up all who wait for its share, so that fewer threads would be faster.
"""

_LEAST_JUDGED = 0.03  # s; a shorter time says little about what the scheduler gives
_SLACK = 0.3  # of a core, for the starting of threads
# A rest is so many times as long as the work that was found short of cores. After a hiccup it should cost little.
_FIRST_REST, _GROWTH, _LONGEST_REST = 2, 8, 200


class Staffing:
    """Uses no more threads than it was just given cores, and tries them all again after longer and longer rests."""

    def __init__(self, most: int) -> None:
        self.threads = self._most = most
        self._clock = self._processor = self._rest_left = 0.0
        self._rest = _FIRST_REST

    def note(self, clock: float, processor: float) -> None:
        """Some work on `threads` has taken so many seconds. Waiting threads spin, so each should have used them all."""
        self._clock, self._processor = self._clock + clock, self._processor + processor
        if self._clock < _LEAST_JUDGED:
            return
        clock, cores = self._clock, max(1, int(self._processor / self._clock + _SLACK))
        self._clock = self._processor = 0.0
        if cores < self.threads:
            self.threads, self._rest_left = cores, self._rest * clock
            self._rest = min(_GROWTH * self._rest, _LONGEST_REST)
        elif self.threads == self._most:
            self._rest = _FIRST_REST
        else:
            self._rest_left -= clock
            self.threads = self._most if self._rest_left <= 0 else self.threads
