"""What any animal with the energy budget declares. `bivalve` and `mussel_deb` each add their own masses."""

from collections.abc import Callable, Mapping
from typing import Any, Self

from pydantic import model_validator

from littoral.core.chemistry import mineral, organic
from littoral.core.declarations import Component, Diagnostic, Legs, Pool, Reaction, Setting
from littoral.core.errors import InputError
from littoral.core.parameters import option, parameter
from littoral.core.quantities import Content
from littoral.processes.bivalve.budget_equations import REFERENCE_KELVIN, canopy, intolerance
from littoral.processes.mussel_culture import DETRITUS, ShellfishCulture, dying, feeding

ASSUMED = "an assumption"
_RIISGARD = "Riisgård et al. (2014)"


class BudgetedCulture(ShellfishCulture):
    size_unit = "mm"

    assimilation: float = parameter(0.75, "1", "share of ingested carbon that is assimilated", (0.05, 1))
    arrhenius: float = parameter(5800.0, "K", "Arrhenius temperature", (0, 20000), source="van der Veer et al. (2006)")
    lower_tolerance: float = parameter(275.0, "K", "lower end of the tolerated range", (260, 290))
    upper_tolerance: float = parameter(296.0, "K", "upper end of the tolerated range", (290, 315))
    cold_arrhenius: float = parameter(45430.0, "K", "Arrhenius temperature of the fall in the cold", (0, 100000))
    heat_arrhenius: float = parameter(31376.0, "K", "Arrhenius temperature of the fall in the heat", (0, 100000))
    oxygen_threshold: float = parameter(2.88, "g O2/m3", "oxygen, if supplied, below which feeding falls", (0.01, 10))
    salinity_limitation: bool = option(True, "let low salinity slow growth")
    salinity_threshold: float = parameter(16.0, "psu", "salinity below which it does", (10, 40))
    lowest_salinity: float = parameter(4.0, "psu", "salinity at which food brings no gain", (0, 9), source=ASSUMED)
    clearance_coefficient: float = parameter(0.00135, "L/h", "top clearance at 1 mm", (0, 0.1), source=_RIISGARD)
    clearance_exponent: float = parameter(2.088, "1", "its power of the length in mm", (1, 3), source=_RIISGARD)
    self_thinning: bool = option(False, "let mussels fall off a crowded rope; needs the length of rope")

    @model_validator(mode="after")
    def _check_thinning(self) -> Self:
        if self.self_thinning and not self.line_per_area():
            raise InputError(
                "thinning needs the length of rope", "Add line_spacing or line_length.", key="self_thinning"
            )
        return self

    def budgeted(
        self,
        setting: Setting,
        rates: Callable[..., None],
        *,
        events: Callable[..., None],
        content: Content,
        body: list[Pool],
        seed_length: float,
        reactions: list[Reaction],
        diagnostics: list[Diagnostic],
        constants: Mapping[str, Any],
    ) -> Component:
        """Adds feeding, death and husbandry. `content` is that of the reserve, and `body` all pools but the count."""
        eating, feeding_constants = feeding("reserve", content, setting)
        span, sections = self.dropper(setting)
        return Component(
            "span",
            rates,
            events=events,
            canopy=canopy if self.has_canopy else None,
            waste=self.waste(eating),
            span=span,
            sections=sections,
            needs=["temperature", "chlorophyll", *["salinity"] * self.salinity_limitation],
            reads=["salinity", "oxygen", *([] if food_is_proxy(setting) else DETRITUS)],
            pools=[*body, self.count_pool()],
            memory={"shell_length": seed_length},
            reactions=[*eating, *reactions, *dying(body)],
            diagnostics=diagnostics,
            constants={
                **feeding_constants,
                **self.canopy_constants(sections),
                "food_is_proxy": food_is_proxy(setting),
                "carbon_per_chlorophyll": carbon_per_chlorophyll(setting),
                "senses_oxygen": "oxygen" in setting.available,
                "reference_intolerance": self.reference_intolerance,
                "rope_per_section": (self.line_per_area() or 0.0) / sections,
                **constants,
            },
            husbandry=self.husbandry(setting, "density", "shell_length", seed_length),
        )

    @property
    def reference_intolerance(self) -> float:
        return intolerance(self, REFERENCE_KELVIN)


def food_is_proxy(setting: Setting) -> bool:
    """Whether prescribed chlorophyll stands for all food."""
    return "phytoplankton" not in setting.available


def carbon_per_chlorophyll(setting: Setting) -> float:
    """Grams per milligram."""
    return setting.carbon_per_chlorophyll / 1000


def metabolism(built: Legs) -> list[Reaction]:
    """`built` is what a gram of reserve makes when it is spent on growth."""
    return [
        Reaction("growth", "g C", "reserve spent on growth", {"reserve": -1, **built}, mineral()),
        Reaction("respiration", "g C", "reserve spent on upkeep and maturity", {"reserve": -1}, mineral()),
        Reaction("gonad_filling", "g C", "reserve put into the gonad", {"reserve": -1, "gonad": 1}),
        Reaction("gonad_resorption", "g C", "gonad spent on upkeep", {"gonad": -1}, mineral()),
        Reaction("shrinking", "g C", "structure spent on upkeep", {"structure": -1}, mineral()),
        Reaction("spawning", "g C", "eggs and sperm released", {"gonad": -1}, organic(slow_detritus=1)),
    ]


DIAGNOSTICS = [
    Diagnostic("shell_length", "mm", "shell length"),
    Diagnostic("mean_shell_length", "mm", "shell length, mean of the culture", "mean"),
    Diagnostic("dry_weight", "g", "dry tissue of one animal"),
    Diagnostic("mean_dry_weight", "g", "dry tissue of one animal, mean of the culture", "mean"),
    Diagnostic("gonad_share", "1", "gonad's share of the dry tissue"),
    Diagnostic("clearance", "L/h", "water that one animal must clear to feed as it does"),
    Diagnostic("food_limitation", "1", "food factor of feeding"),
    Diagnostic("oxygen_limitation", "1", "oxygen factor of feeding"),
    Diagnostic("salinity_limitation", "1", "salinity factor of the gain from food"),
    Diagnostic("temperature_factor", "1", "temperature factor of all rates, 1 at 20 degC"),
]
