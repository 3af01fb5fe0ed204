"""The settings of layers and their mixing, shared by the column and the basin."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.parameters import Parameters, option, parameter
from littoral.core.quantities import Quantity
from littoral.physics.closures import CLOSURES

BulkFormula = Literal["kondo", "poulsen"]
DIFFUSIVITY = Quantity("mixing", "m2/s", "vertical diffusivity", "profile", (0, 1000))
_CHARNOCK = 1400.0


class Turbulence(Parameters):
    """The k-ε model."""

    closure: Literal["canuto_a", "canuto_a_qe", "galperin", "schumann_gerz"] = option("canuto_a", "stability functions")
    k_min: float = parameter(3e-6, "m2/s2", "floor of turbulent energy; sets mixing in still water", (1e-14, 1e-2))
    epsilon_min: float = parameter(1e-12, "m2/s3", "floor of dissipation", (1e-20, 1e-4))
    length_limit: bool = option(True, "limit the size of eddies in stable water")
    surface_roughness: float = parameter(0.02, "m", "roughness length of the surface", (1e-5, 10))
    charnock: bool = option(False, "let the surface roughness grow with the stress")
    bed_element_height: float = parameter(0.05, "m", "height of the bed's roughness elements", (1e-5, 10))

    @property
    def closure_index(self) -> int:
        return list(CLOSURES).index(self.closure)

    def configure(self, columns: Array, lanes: int | slice) -> None:
        """Put these settings into lanes of the record from `make_columns`."""
        values = {
            "least_energy": self.k_min,
            "least_dissipation": self.epsilon_min,
            "length_limit": CLOSURES[self.closure].length_limit * self.length_limit,
            "least_surface_roughness": self.surface_roughness,
            "charnock": _CHARNOCK * self.charnock,
            "bed_element_height": self.bed_element_height,
        }
        for name, value in values.items():
            columns[name][0, lanes] = value


def is_closure(mixing: object) -> bool:
    """Whether what stands under `mixing` is the settings of a closure, as opposed to a source."""
    of_a_source = {"file", "value", "values", "months"}
    return isinstance(mixing, Mapping) and not of_a_source & {str(key).lower() for key in mixing}


# A closure with its settings, or a source.
Mixing = Annotated[Any, BeforeValidator(lambda mixing: Turbulence.parse(mixing) if is_closure(mixing) else mixing)]


def layers_up_to(most: int) -> BeforeValidator:
    def check(layers: Any) -> Any:
        if isinstance(layers, bool) or (isinstance(layers, int | float) and not 1 <= layers <= most):
            raise InputError(f"{layers} layers is out of range", f"Give from 1 to {most}.")
        return layers

    return BeforeValidator(check)
