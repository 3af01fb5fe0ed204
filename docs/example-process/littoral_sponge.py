"""A sponge on the bed that filters phytoplankton. Its numbers are made up."""

from typing import Any

from littoral import Component, Diagnostic, Pool, Process, Reaction, Setting, mineral, organic, parameter


def rates(p: Any, water: Any, own: Any, rate: Any, report: Any) -> None:
    report.food_limitation = water.phytoplankton / (p.half_saturation + water.phytoplankton)
    rate.feeding = p.max_feeding * report.food_limitation * own.biomass
    rate.respiration = p.respiration * 2.0 ** ((water.temperature - 10.0) / 10.0) * own.biomass


class Sponge(Process):
    """A sponge on the bed that filters phytoplankton."""

    citation = "made up"

    initial: float = parameter(2.0, "g C/m2", "sponge at the start", (0, 1000))
    max_feeding: float = parameter(0.1, "1/d", "top rate of feeding", (0, 2))
    half_saturation: float = parameter(0.2, "g C/m3", "phytoplankton at half that rate", (0.001, 10))
    assimilation: float = parameter(0.6, "1", "share of the food that becomes sponge", (0, 1))
    respiration: float = parameter(0.01, "1/d", "respiration at 10 degC", (0, 1))

    def components(self, setting: Setting) -> list[Component]:
        like_its_food = setting.composition["phytoplankton"]
        biomass = Pool("biomass", "g C/m2", "sponge", initial=self.initial, dry_weight=4, **like_its_food)
        eaten = {"phytoplankton": -1, "biomass": self.assimilation}
        sponge = Component(
            "bed",
            rates,
            needs=["phytoplankton", "temperature"],
            pools=[biomass],
            reactions=[
                Reaction("feeding", "g C", "phytoplankton eaten", eaten, organic(fast_detritus=1)),
                Reaction("respiration", "g C", "respiration", {"biomass": -1}, mineral()),
            ],
            diagnostics=[Diagnostic("food_limitation", "1", "food factor of feeding", "mean")],
        )
        return [sponge]
