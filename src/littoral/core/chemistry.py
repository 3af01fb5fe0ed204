"""The usual ways to balance a reaction. Run backwards, each is the matching uptake."""

from littoral.core.declarations import Balance, Outside
from littoral.core.quantities import ELEMENTS, organic_pools
from littoral.core.units import MOLAR_MASS

OXYGEN_PER_CARBON = MOLAR_MASS["O2"] / MOLAR_MASS["C"]
OXYGEN_PER_NITRATE = 2 * MOLAR_MASS["O2"] / MOLAR_MASS["N"]
ALKALINITY_PER_NITROGEN = 1 / MOLAR_MASS["N"]


def mineral(nitrogen: str = "ammonium", oxygen_per_carbon: float = OXYGEN_PER_CARBON) -> Balance:
    """Respiration to carbon dioxide, phosphate and `ammonium` or `nitrate`, with its oxygen and alkalinity."""
    forms = {
        "ammonium": {"ammonium": 1.0, "alkalinity": ALKALINITY_PER_NITROGEN},
        "nitrate": {"nitrate": 1.0, "alkalinity": -ALKALINITY_PER_NITROGEN, "oxygen": -OXYGEN_PER_NITRATE},
    }
    return {
        "carbon": {"dissolved_inorganic_carbon": 1.0, "oxygen": -oxygen_per_carbon},
        "nitrogen": forms[nitrogen],
        "phosphorus": {"phosphate": 1.0},
    }


def organic(**shares: float) -> Balance:
    """Organic matter in the given shares, for example `organic(fast_detritus=0.75, slow_detritus=0.25)`."""
    return {
        element: {organic_pools(matter)[element]: share for matter, share in shares.items()} for element in ELEMENTS
    }


def outside(entry: str) -> Balance:
    """An exchange with the world beyond the simulation, booked in the ledger under this name."""
    return {element: {Outside(entry, element): 1.0} for element in ELEMENTS}
