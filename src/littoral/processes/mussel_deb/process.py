"""Parameters, pools and reactions of the energy-budget mussel."""

from typing import Any, ClassVar, Self

from pydantic import model_validator

from littoral.core.chemistry import mineral, organic
from littoral.core.declarations import Component, Diagnostic, Pool, Reaction, Setting
from littoral.core.errors import InputError
from littoral.core.parameters import REQUIRED, Parameters, option, parameter
from littoral.core.quantities import Content
from littoral.core.units import MOLAR_MASS
from littoral.processes.mussel_culture import MusselCulture, dying, feeding
from littoral.processes.mussel_deb import equations

_MOL = MOLAR_MASS["C"]  # the published values are in mol C
_ASSUMED = "an assumption"
_SCALED_BY_WEIGHT = ("max_ingestion", "maintenance", "growth_cost", "structure_carbon", "max_reserve_density")
_RIISGARD = "Riisgård et al. (2014)"


class Seed(Parameters):
    shell_length: float = parameter(REQUIRED, "mm", "shell length", (0.1, 200))
    reserve_fill: float = parameter(0.8, "1", "reserve as a share of the most it can be", (0, 1), source=_ASSUMED)


class MusselDeb(MusselCulture):
    """A blue mussel with structure, reserve and gonad, whose growth depends on size, food and temperature."""

    citation = "blue mussel parameters of M. Maar's FABM module"
    example: ClassVar[dict[str, Any]] = {"density": "100 1/m2", "initial": {"shell_length": "20 mm"}}
    size_unit = "mm"

    initial: Seed = option(REQUIRED, "the seed")
    food_half_saturation: float = parameter(0.016 * _MOL, "g C/m3", "plankton and detritus at half feeding", (1e-4, 20))
    chlorophyll_half_saturation: float = parameter(
        0.8,
        "mg Chl/m3",
        "the same where prescribed chlorophyll stands for all food",
        (0.01, 50),
        source="Holbach et al. (2020)",
    )
    max_ingestion: float = parameter(0.0038 * _MOL, "g C/cm2/d", "top ingestion per surface of structure", (0.001, 0.5))
    assimilation: float = parameter(0.75, "1", "share of ingested carbon that is assimilated", (0.05, 1))
    maintenance: float = parameter(4.63e-4 * _MOL, "g C/cm3/d", "upkeep of structure", (0, 0.1))
    kappa: float = parameter(0.7, "1", "share of mobilised reserve that goes to the body", (0.05, 1))
    growth_cost: float = parameter(0.02885 * _MOL, "g C/cm3", "reserve spent on new structure", (0.25, 2))
    structure_carbon: float = parameter(0.0205 * _MOL, "g C/cm3", "carbon that structure holds", (0.05, 0.25))
    max_reserve_density: float = parameter(0.03326 * _MOL, "g C/cm3", "most reserve per structure", (0.05, 2))
    weight_factor: float = parameter(
        1.0, "1", "factor on all carbon per size: weight and feeding, not length; measured mussels give 0.2", (0.01, 10)
    )
    shape: float = parameter(0.314, "1", "cube root of structural volume over shell length", (0.1, 0.6))
    puberty_volume: float = parameter(0.06, "cm3", "structure above which the gonad fills", (0, 10))
    spawning_rate: float = parameter(0.523, "1/d", "emptying of the gonad while spawning", (0, 5))
    spawning_temperature: float = parameter(15.0, "degC", "temperature above which mussels spawn", (0, 40))
    spawning_gonad_share: float = parameter(0.3, "1", "gonad's share of dry weight above which they spawn", (0, 1))
    arrhenius: float = parameter(5800.0, "K", "Arrhenius temperature", (0, 20000))
    lower_tolerance: float = parameter(275.0, "K", "lower end of the tolerated range", (260, 290))
    upper_tolerance: float = parameter(296.0, "K", "upper end of the tolerated range", (290, 315))
    cold_arrhenius: float = parameter(45430.0, "K", "Arrhenius temperature of the fall in the cold", (0, 100000))
    heat_arrhenius: float = parameter(31376.0, "K", "Arrhenius temperature of the fall in the heat", (0, 100000))
    oxygen_threshold: float = parameter(2.88, "g O2/m3", "oxygen, if supplied, below which feeding falls", (0.01, 10))
    salinity_limitation: bool = option(True, "let low salinity slow feeding, and so growth")
    salinity_threshold: float = parameter(16.0, "1", "salinity below which it does", (10, 40))
    lowest_salinity: float = parameter(4.0, "1", "salinity at which feeding stops", (0, 9), source=_ASSUMED)
    cap_clearance: bool = option(False, "hold clearance to the measured maximum for the shell length")
    clearance_coefficient: float = parameter(0.00135, "L/h", "that maximum at 1 mm", (0, 0.1), source=_RIISGARD)
    clearance_exponent: float = parameter(2.088, "1", "its power of the length in mm", (1, 3), source=_RIISGARD)
    self_thinning: bool = option(False, "let mussels fall off a crowded rope; needs line_spacing")
    thinning_coefficient: float = parameter(
        1269.0, "1/m", "room on the rope for mussels of 1 g dry tissue", (10, 10000)
    )
    structure_dry_per_carbon: float = parameter(23.9 / _MOL, "g/g", "dry weight over carbon of structure", (1, 5))
    reserve_dry_per_carbon: float = parameter(28.8 / _MOL, "g/g", "the same of reserve and gonad", (1, 5))
    nitrogen_per_carbon: float = parameter(9.4 / 41, "g/g", "nitrogen over carbon in tissue", (0.05, 0.4))
    phosphorus_per_carbon: float = parameter(0.96 / 41, "g/g", "phosphorus over carbon in tissue", (0.002, 0.06))

    @model_validator(mode="after")
    def _check_thinning(self) -> Self:
        if self.self_thinning and self.line_spacing is None:
            raise InputError("thinning needs the length of rope", "Add line_spacing.", key="self_thinning")
        return self

    def cautions(self) -> list[str]:
        if {"weight_factor", *_SCALED_BY_WEIGHT} & self.model_fields_set:
            return []
        return [
            "the published parameters make a mussel about five times too heavy for its length, and the harvest with it."
            " Set weight_factor to 0.2 to match measured mussels, or to 1 to keep them."
        ]

    def components(self, setting: Setting) -> list[Component]:
        content = {"carbon": 1.0, "nitrogen": self.nitrogen_per_carbon, "phosphorus": self.phosphorus_per_carbon}
        eating, constants = feeding("reserve", content, setting)
        span, sections = self.dropper(setting)
        is_proxy = "phytoplankton" not in setting.available
        carbon_per_chlorophyll = setting.carbon_per_chlorophyll / 1000
        proxy_half_saturation = self.chlorophyll_half_saturation * carbon_per_chlorophyll
        component = Component(
            "span",
            equations.rates,
            events=equations.events,
            span=span,
            sections=sections,
            needs=["temperature", "chlorophyll", *["salinity"] * self.salinity_limitation],
            pools=self._pools(content),
            memory={"shell_length": self.initial.shell_length},
            reactions=[*eating, *self._metabolism(), *dying(["structure", "reserve", "gonad"])],
            diagnostics=_DIAGNOSTICS,
            constants={
                **constants,
                **{name: self.weight_factor * getattr(self, name) for name in _SCALED_BY_WEIGHT},
                "food_is_proxy": is_proxy,
                "half_saturation": proxy_half_saturation if is_proxy else self.food_half_saturation,
                "carbon_per_chlorophyll": carbon_per_chlorophyll,
                "senses_oxygen": "oxygen" in setting.available,
                "reference_intolerance": equations.intolerance(self, equations.REFERENCE_KELVIN),
                "rope_per_section": (self.line_per_area() or 0.0) / sections,
            },
            husbandry=self.husbandry(setting, "density", "shell_length", self.initial.shell_length),
        )
        return [component]

    def _pools(self, content: Content) -> list[Pool]:
        volume = (self.shape * self.initial.shell_length / equations.MILLIMETRES) ** 3 * self.weight_factor
        structure, reserve = (
            volume * self.structure_carbon,
            volume * self.max_reserve_density * self.initial.reserve_fill,
        )
        return [
            self.tissue_pool("structure", "structure, as carbon", structure, content, self.structure_dry_per_carbon),
            self.tissue_pool("reserve", "reserve, as carbon", reserve, content, self.reserve_dry_per_carbon),
            self.tissue_pool("gonad", "gonad, as carbon", 0.0, content, self.reserve_dry_per_carbon),
            self.count_pool(),
        ]

    def _metabolism(self) -> list[Reaction]:
        built = {"reserve": -1, "structure": self.structure_carbon / self.growth_cost}
        return [
            Reaction("growth", "g C", "reserve spent on growth", built, mineral()),
            Reaction("respiration", "g C", "reserve spent on upkeep and maturity", {"reserve": -1}, mineral()),
            Reaction("gonad_filling", "g C", "reserve put into the gonad", {"reserve": -1, "gonad": 1}),
            Reaction("gonad_resorption", "g C", "gonad spent on upkeep", {"gonad": -1}, mineral()),
            Reaction("shrinking", "g C", "structure spent on upkeep", {"structure": -1}, mineral()),
            Reaction("spawning", "g C", "eggs and sperm released", {"gonad": -1}, organic(slow_detritus=1)),
        ]


_DIAGNOSTICS = [
    Diagnostic("shell_length", "mm", "shell length"),
    Diagnostic("mean_shell_length", "mm", "shell length, mean of the culture", "mean"),
    Diagnostic("dry_weight", "g", "dry tissue of one mussel"),
    Diagnostic("mean_dry_weight", "g", "dry tissue of one mussel, mean of the culture", "mean"),
    Diagnostic("gonad_share", "1", "gonad's share of the dry tissue"),
    Diagnostic("clearance", "L/h", "water that one mussel must clear to feed as it does"),
    Diagnostic("food_limitation", "1", "food factor of feeding"),
    Diagnostic("oxygen_limitation", "1", "oxygen factor of feeding"),
    Diagnostic("salinity_limitation", "1", "salinity factor of feeding"),
    Diagnostic("temperature_factor", "1", "temperature factor of all rates, 1 at 20 degC"),
]
