"""Pools, reactions and seeding of sugar kelp."""

import math
from typing import Any, ClassVar

from littoral.core.chemistry import mineral, organic
from littoral.core.declarations import Component, Pool, Reaction, Setting
from littoral.core.errors import InputError
from littoral.processes.culture import check_depth, section_count
from littoral.processes.sugar_kelp import equations
from littoral.processes.sugar_kelp.outputs import DIAGNOSTICS
from littoral.processes.sugar_kelp.parameters import KelpParameters
from littoral.processes.sugar_kelp.photosynthesis import curve_table

_OXYGEN_PER_CARBON = 2.67  # as MALG rounds it
_LONGEST_OFFSET, _STRUCTURE_WITHOUT_OFFSET = 0.15, 18.0  # m and g/m²


class SugarKelp(KelpParameters):
    """Saccharina latissima, with reserves of nitrogen and carbon (Deltares' MALG)."""

    example: ClassVar[dict[str, Any]] = {"density": "20 1/m2", "initial": {"frond_area": "1 dm2"}}
    size_unit = "dm2"
    can_be_trimmed = True

    def components(self, setting: Setting) -> list[Component]:
        structure, density = self._seed()
        size = equations.DM2_PER_M2 * structure / self.structure_per_area / density if density else 0.0
        sections = section_count(self.dropper_length or 0.0, setting)
        check_depth(self.foot_depth or 0.0, setting, "foot_depth")
        if self.dropper_length and self.grows == "down":
            check_depth((self.foot_depth or 0.0) + self.dropper_length, setting, "dropper_length")
        offset = _LONGEST_OFFSET * max(0.0, 1 - structure / _STRUCTURE_WITHOUT_OFFSET)
        natural_foot = math.inf if self.grows == "up" else 0.0
        needs = ["temperature", "par", "nitrate", "ammonium", "current_speed", *["phosphate"] * self.phosphorus_reserve]
        component = Component(
            "span",
            equations.rates,
            events=equations.events,
            extent=equations.extent,
            sections=sections,
            needs=needs,
            pools=self._pools(structure, density),
            memory={"size": size},
            reactions=self._reactions(),
            diagnostics=DIAGNOSTICS,
            constants={
                "light_curve": curve_table(self),
                "response_temperatures": self.temperature_response.temperatures,
                "response_factors": self.temperature_response.factors,
                "structure_dry_weight": 1 + self._reserve_offset(),
                "structure_fresh_weight": 1 / self.dry_to_fresh + self._reserve_offset(),
                "grows_up": self.grows == "up",
                "holdfast_depth": natural_foot if self.foot_depth is None else self.foot_depth,
                "length_offset": offset * self.seedling_length_offset,
                "dropper": self.dropper_length or 0.0,
                "section_share": 1 / sections,
            },
            husbandry=self.husbandry(setting, "density", "size", size),
        )
        return [component]

    def _reserve_offset(self) -> float:
        """The least reserves weigh only their element; counting this with the structure makes weight linear."""
        nitrogen = self.min_nitrogen_quota * (1 - self.nitrogen_reserve_weight)
        return nitrogen + self.min_carbon_quota * (1 - self.carbon_reserve_weight)

    def _seed(self) -> tuple[float, float]:
        """Structure and fronds per m²."""
        seed, density = self.initial, self.individuals()
        reserves = self.nitrogen_reserve_weight * seed.nitrogen_quota + self.carbon_reserve_weight * seed.carbon_quota
        per_dry_weight = 1 / (1 + self._reserve_offset() + reserves)
        masses = [(seed.structure, 1.0), (seed.dry_weight, per_dry_weight)]
        sizes = [(seed.frond_area, self.structure_per_area / equations.DM2_PER_M2), (seed.frond_weight, per_dry_weight)]
        per_area = [value * factor for value, factor in masses if value is not None]
        per_frond = [value * factor for value, factor in sizes if value is not None]
        match per_area, per_frond, density:
            case [structure], [], float(fronds) if fronds > 0 or structure == 0:
                return structure, fronds
            case [], [each], float(fronds):
                return each * fronds, fronds
            case [structure], [each], None:
                return structure, structure / each
        raise InputError(
            "the seed is not fixed by what is given",
            "Give just two of: structure or dry_weight; frond_area or frond_weight; the culture's density (above 0).",
            key="initial",
        )

    def _pools(self, structure: float, density: float) -> list[Pool]:
        seed = self.initial
        for_nitrogen, for_carbon = self.nitrogen_reserve_weight, self.carbon_reserve_weight
        return [
            Pool(
                "structure",
                "g/m2",
                "structural dry mass (MALS)",
                initial=structure,
                carbon=self.structure_carbon,
                nitrogen=self.structure_carbon * self.structure_nitrogen_per_carbon,
                phosphorus=self.structure_carbon * self.structure_phosphorus_per_carbon,
                dry_weight=1 + self._reserve_offset(),
                fresh_weight=1 / self.dry_to_fresh + self._reserve_offset(),
                shading=self.shading / self.structure_per_area,
            ),
            Pool(
                "nitrogen_reserve",
                "g N/m2",
                "nitrogen reserve (MALN)",
                initial=structure * seed.nitrogen_quota,
                nitrogen=1,
                dry_weight=for_nitrogen,
                fresh_weight=for_nitrogen,
            ),
            Pool(
                "carbon_reserve",
                "g C/m2",
                "carbon reserve (MALC)",
                initial=structure * seed.carbon_quota,
                carbon=1,
                dry_weight=for_carbon,
                fresh_weight=for_carbon,
            ),
            Pool(
                "phosphorus_reserve",
                "g P/m2",
                "phosphorus reserve (MALP)",
                initial=structure * seed.phosphorus_quota * self.phosphorus_reserve,
                phosphorus=1,
            ),
            Pool("density", "1/m2", "number of fronds", initial=density),
        ]

    def _reactions(self) -> list[Reaction]:
        dissolved = mineral(oxygen_per_carbon=_OXYGEN_PER_CARBON)
        detritus = organic(fast_detritus=self.fast_detritus_share, slow_detritus=1 - self.fast_detritus_share)
        reserves = {
            "carbon": {"carbon_reserve": 1.0},
            "nitrogen": {"nitrogen_reserve": 1.0},
            "phosphorus": {"phosphorus_reserve" if self.phosphorus_reserve else "phosphate": 1.0},
        }
        burnt = {"structure": -1, "carbon_reserve": self.structure_carbon}
        return [
            Reaction("growth", "g", "growth of structure", {"structure": 1}, reserves),
            Reaction("nitrate_uptake", "g N", "uptake of nitrate", {"nitrogen_reserve": 1}, mineral("nitrate")),
            Reaction("ammonium_uptake", "g N", "uptake of ammonium", {"nitrogen_reserve": 1}, dissolved),
            Reaction("phosphate_uptake", "g P", "uptake of phosphate", {"phosphorus_reserve": 1}, dissolved),
            Reaction("photosynthesis", "g C", "fixed carbon that is kept", {"carbon_reserve": 1}, dissolved),
            Reaction(
                "exudation", "g C", "fixed carbon that is exuded", {"labile_dissolved_organic_carbon": 1}, dissolved
            ),
            Reaction("respiration", "g C", "respiration", {"carbon_reserve": -1}, dissolved),
            Reaction("erosion", "g", "erosion of structure", {"structure": -1}, detritus),
            Reaction("nitrogen_erosion", "g N", "nitrogen reserve lost by erosion", {"nitrogen_reserve": -1}, detritus),
            Reaction("carbon_erosion", "g C", "carbon reserve lost by erosion", {"carbon_reserve": -1}, detritus),
            Reaction(
                "phosphorus_erosion", "g P", "phosphorus reserve lost by erosion", {"phosphorus_reserve": -1}, detritus
            ),
            Reaction("starvation", "g", "structure burnt for want of carbon", burnt, dissolved),
            Reaction(
                "nitrogen_release", "g N", "nitrogen reserve of burnt structure", {"nitrogen_reserve": -1}, dissolved
            ),
            Reaction(
                "phosphorus_release",
                "g P",
                "phosphorus reserve of burnt structure",
                {"phosphorus_reserve": -1},
                dissolved,
            ),
        ]
