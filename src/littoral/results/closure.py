"""Whether the budgets of a run close, in one line."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from littoral.core.quantities import ELEMENTS
from littoral.results.summary import closure_error
from littoral.results.wording import listing

if TYPE_CHECKING:
    import xarray

_ROUNDING = 1e-10  # of the largest amount in a budget


def budgeted_elements(results: Mapping[Any, Any]) -> list[str]:
    return [it for it in ELEMENTS if results[f"{it}_total"].values.any() or results[f"{it}_in"].values.any()]


def closure_failures(results: Mapping[Any, Any]) -> list[str]:
    """`results` is a Dataset, or a run's variables by name."""
    errors = {it: closure_error(results, it) for it in budgeted_elements(results)}
    return [
        f"the budget of {element} does not close: its error is {error:.1e} of its largest amount, which is more than"
        " rounding. That is a fault in a process or in Littoral, so do not rely on this run."
        for element, error in errors.items()
        if not error <= _ROUNDING  # nor does NaN pass
    ]


def closure_line(results: "xarray.Dataset") -> str:
    """Empty if there is no budget. A failure is among the warnings, with its size."""
    if closure_failures(results):
        return "Budget closure: FAILED. See the warnings."
    elements = budgeted_elements(results)
    return f"Budget closure: all {listing(elements)} is accounted for." * bool(elements)
