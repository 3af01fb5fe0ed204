"""What every domain says when a value stops being a number."""

from littoral.core.dates import show_time
from littoral.core.errors import RunError


def not_finite(what: str, time: float, place: str = "") -> RunError:
    return RunError(
        f"the run broke down by {show_time(time)}: {what} is no longer a finite number{place and f' {place}'}. "
        "Try a shorter time.step, and look for an extreme value among the parameters and the forcing. "
        "A plugin's function may also have failed."
    )
