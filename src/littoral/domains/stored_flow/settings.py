"""The `domain` section for stored flow."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, model_validator

from littoral.core.errors import InputError
from littoral.core.parameters import REQUIRED, Parameters, option, parameter
from littoral.core.sections import Output
from littoral.domains.interface import Domain, Setup
from littoral.domains.spatial.settings import PlacedDischarge, SpatialOutput
from littoral.readers.ocean_models.settings import ModelOptions
from littoral.readers.options import Text


class OpenBoundary(Parameters):
    """A section that the set names, or the part of the open boundary along a region, or else all the rest."""

    water: dict[str, Any] = option(
        {}, "sources for the entering water; a pool left out enters at its initial value, and a tracer at its inflow"
    )
    region: Any = option(None, "the open faces of the columns that lie at least half in this region")


class StoredPool(Parameters):
    """A variable of an ocean model's output."""

    column: Text = option(REQUIRED, "name of the variable", aliases=["variable"])
    unit: Text | None = option(None, "its unit, in place of the file's")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"column": data} if isinstance(data, str) else data


def _as_names(value: object) -> object:
    names = value if isinstance(value, list | tuple) else [value]
    if not names or not all(isinstance(it, str | int | float) for it in names):
        raise InputError("this does not name files", "Give a path, a pattern such as his_*.nc, or a list of them.")
    return value


class _Files(Domain):
    file: Annotated[Text | list[Text], BeforeValidator(_as_names)] = option(
        REQUIRED, "an ocean model's output as a path, a pattern or a list; or the .hyd file of a DELWAQ set"
    )


class StoredFlow(ModelOptions, _Files):
    """The saved output of an ocean model, or the volumes and flows of a DELWAQ coupling set."""

    output_model: ClassVar[type[Output]] = SpatialOutput
    refused_keys: ClassVar[Mapping[str, str]] = dict.fromkeys(("rivers", "outfalls"), "Move them to discharges.")

    extend: Literal["repeat"] | None = option(
        None,
        "play the stored period over and over, before and after its own dates; without it the run must lie within them",
    )
    open_outline: Any = option(
        None, "the region in which a mesh's outline is open, or false for nowhere; found from the flow if left out"
    )
    max_correction: float | None = parameter(
        None, "1", "largest correction of the flow to accept, as a share of its velocity; 50 % if left out", (0, 1e6)
    )
    open_boundaries: dict[Text, OpenBoundary] = option({}, "what enters through each open boundary, by name")
    discharges: dict[Text, PlacedDischarge] = option(
        {}, "rivers and outfalls by name, which in a DELWAQ set is its own"
    )
    pools: dict[Text, StoredPool] = option(
        {}, "simulated pools that start as a variable of the output has them, and enter so through the open boundary"
    )
    horizontal_diffusivity: float | None = parameter(
        None,
        "m2/s",
        "horizontal mixing, though not across the open boundary; if left out, a DELWAQ set's own, or else none",
        (0, 1e4),
    )
    mixing: Any = option(None, "vertical diffusivity as a source (m2/s), in place of the stored one")

    def quantities_used(self, setup: Setup) -> set[str]:
        return set()
