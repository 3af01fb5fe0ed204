"""The waste of a fish farm, as fixed shares of its feed."""

from typing import Any, ClassVar, Self

from pydantic import model_validator

from littoral.core.chemistry import mineral, organic, outside
from littoral.core.declarations import (
    Component,
    Diagnostic,
    Input,
    Outside,
    Particles,
    Process,
    Reaction,
    Setting,
    Waste,
)
from littoral.core.errors import InputError
from littoral.core.parameters import option, parameter
from littoral.core.quantities import ELEMENTS, SYMBOLS
from littoral.core.units import conversion
from littoral.jit.compiling import Record
from littoral.processes.culture import check_depth

_GRAMS_PER_KILOGRAM = 1000.0
_MOST_FEED = 1e8  # kg/d
_NORWAY = "set so that the fish keep what Norwegian salmon do, Aas et al. (2019, 2022)"
_DEPOMOD = "the template of NewDEPOMOD"
_UNEATEN = 0.03  # of the feed, in that template
_WASTES = {
    "inorganic": ("excreted or respired", mineral()),
    "particulate": ("lost as faeces and uneaten feed", organic(fast_detritus=1)),
    "dissolved_organic": ("lost as dissolved organic matter", organic(labile_dissolved_organic=1)),
}


def rates(p: Record, water: Record, own: Record, rate: Record, report: Record) -> None:
    feed = p.feed / p.farm_area
    report.feed, report.fish_growth = feed, feed / p.feed_conversion
    grams = _GRAMS_PER_KILOGRAM * feed
    rate.inorganic_carbon = grams * p.feed_carbon * p.inorganic_carbon_share
    rate.inorganic_nitrogen = grams * p.feed_nitrogen * p.inorganic_nitrogen_share
    rate.inorganic_phosphorus = grams * p.feed_phosphorus * p.inorganic_phosphorus_share
    rate.particulate_carbon = grams * p.feed_carbon * p.particulate_carbon_share
    rate.particulate_nitrogen = grams * p.feed_nitrogen * p.particulate_nitrogen_share
    rate.particulate_phosphorus = grams * p.feed_phosphorus * p.particulate_phosphorus_share
    rate.dissolved_organic_carbon = grams * p.feed_carbon * p.dissolved_organic_carbon_share
    rate.dissolved_organic_nitrogen = grams * p.feed_nitrogen * p.dissolved_organic_nitrogen_share
    rate.dissolved_organic_phosphorus = grams * p.feed_phosphorus * p.dissolved_organic_phosphorus_share
    rate.retained_carbon = grams * p.feed_carbon * p.retained_carbon_share
    rate.retained_nitrogen = grams * p.feed_nitrogen * p.retained_nitrogen_share
    rate.retained_phosphorus = grams * p.feed_phosphorus * p.retained_phosphorus_share


def _share(default: float, element: str, waste: str, source: str = "") -> Any:
    return parameter(default, "1", f"share of the feed's {element} that is {_WASTES[waste][0]}", (0, 1), source=source)


class FishFarm(Process):
    """Pens of fish as a source of nutrients and organic matter. What is not lost to the water stays in the fish."""

    citation = "typical of salmon; recalled from Wang et al. (2012) and not checked against it"
    example: ClassVar[dict[str, Any]] = {"feed": "20 kg/d", "area": "1 ha", "pen_depth": "3 m"}

    feed: Any = option(None, "feed given to the whole farm (a source, kg/d)")
    production: float | None = parameter(
        None, "t/yr", "fresh weight of fish grown, in place of feed; they are fed evenly all year", (0, 1e6)
    )
    area: float | None = parameter(None, "m2", "area of the pens; the domain or region if left out", (1e-4, 1e12))
    pen_depth: float | None = parameter(None, "m", "depth of the nets; down to the bed if left out", (0.01, 500))
    feed_conversion: float = parameter(1.2, "1", "feed per growth of the fish", (0.5, 10))
    feed_nitrogen: float = parameter(0.065, "1", "nitrogen in the feed, by weight", (0, 0.2))
    feed_phosphorus: float = parameter(0.011, "1", "phosphorus in the feed, by weight", (0, 0.05))
    feed_carbon: float = parameter(0.5, "1", "carbon in the feed, by weight", (0, 0.7))
    inorganic_nitrogen_share: float = _share(0.45, "nitrogen", "inorganic")
    particulate_nitrogen_share: float = _share(0.15, "nitrogen", "particulate")
    dissolved_organic_nitrogen_share: float = _share(0.03, "nitrogen", "dissolved_organic")
    inorganic_phosphorus_share: float = _share(0.23, "phosphorus", "inorganic", _NORWAY)
    particulate_phosphorus_share: float = _share(0.44, "phosphorus", "particulate")
    dissolved_organic_phosphorus_share: float = _share(0.08, "phosphorus", "dissolved_organic")
    inorganic_carbon_share: float = _share(0.38, "carbon", "inorganic", _NORWAY)
    particulate_carbon_share: float = _share(0.19, "carbon", "particulate")
    dissolved_organic_carbon_share: float = _share(0.03, "carbon", "dissolved_organic")
    uneaten_share: float | None = parameter(
        None,
        "1",
        "share of the feed that sinks uneaten, as part of the solids; 0.03 if left out",
        (0, 1),
        source=_DEPOMOD,
    )
    feed_water: float = parameter(0.09, "1", "water in the feed, by weight", (0, 0.9), source=_DEPOMOD)
    faeces_carbon: float = parameter(0.3, "1", "carbon in dry faeces, by weight", (0.01, 0.7), source=_DEPOMOD)
    feed_sinking: float = parameter(0.095, "m/s", "sinking speed of feed", (1e-5, 1), source=_DEPOMOD)
    faeces_sinking: float = parameter(0.032, "m/s", "sinking speed of faeces", (1e-5, 1), source=_DEPOMOD)
    sinking_spread: float = parameter(
        0.1, "1", "standard deviation of each speed, over its mean", (0, 2), source=_DEPOMOD
    )

    @model_validator(mode="after")
    def _check_feed(self) -> Self:
        if self.feed is None and self.production is None:
            remedy = "Add feed, such as 500 kg/d, or production, such as 3000 t/yr."
            raise InputError("the size of the farm is missing", remedy, key="feed")
        if self.feed is not None and self.production is not None:
            remedy = "Keep one of them."
            raise InputError("feed is given as well", remedy, key="production")
        return self

    @model_validator(mode="after")
    def _check_shares(self) -> Self:
        for element in ELEMENTS:
            if (lost := self._lost(element)) > 1 + 1e-12:
                cause = f"the shares of {element} that are lost add up to {lost:g}"
                raise InputError(cause, "Make them add up to 1 or less.", key=f"inorganic_{element}_share")
        if (self.uneaten_share or 0.0) > self.particulate_carbon_share:
            remedy = "Lower it, or raise particulate_carbon_share, which includes it."
            raise InputError("more feed would be uneaten than there are solids", remedy, key="uneaten_share")
        return self

    def _waste(self) -> Waste:
        """The shares of the elements fix how much there is. This only says what it is like."""
        uneaten, solids = _UNEATEN if self.uneaten_share is None else self.uneaten_share, self.particulate_carbon_share
        as_feed = uneaten / solids if uneaten < solids else 1.0
        feed = Particles(as_feed, self.feed_carbon / (1 - self.feed_water), self.feed_sinking, self.sinking_spread)
        faeces = Particles(1 - as_feed, self.faeces_carbon, self.faeces_sinking, self.sinking_spread)
        return Waste([f"particulate_{element}" for element in ELEMENTS], [feed, faeces])

    def _lost(self, element: str) -> float:
        return sum(getattr(self, f"{waste}_{element}_share") for waste in _WASTES)

    def _feed(self) -> Input:
        feed = Input("feed", "kg/d", self.feed, (0, _MOST_FEED))
        if self.production is None:
            return feed
        source = f"{conversion('t/yr', 'kg/d')(self.production) * self.feed_conversion!r} kg/d"
        written = f"a production of {self.production:g} t/yr, at a feed conversion of {self.feed_conversion:g}"
        return feed._replace(source=source, derived_from=written)

    def footprint(self) -> float | None:
        return self.area

    def components(self, setting: Setting) -> list[Component]:
        if setting.area is None:
            raise InputError("the feed needs an area to spread over", "Add area here, or domain.area.", key="area")
        check_depth(self.pen_depth or 0.0, setting, "pen_depth")
        retained = {f"retained_{element}_share": max(1 - self._lost(element), 0.0) for element in ELEMENTS}
        component = Component(
            "span",
            rates,
            span=(0.0, self.pen_depth or float("inf")),
            inputs=[self._feed()],
            reactions=[reaction for element in ELEMENTS for reaction in _reactions(element)],
            diagnostics=[
                Diagnostic("feed", "kg/d", "feed given", "total", times_area=True),
                Diagnostic("fish_growth", "kg/d", "growth of the fish, fresh", "total", times_area=True),
            ],
            constants={"farm_area": setting.area, **retained},
            waste=self._waste(),
        )
        return [component]


def _reactions(element: str) -> list[Reaction]:
    unit, fates = f"g {SYMBOLS[element]}", _WASTES | {"retained": ("kept in the fish", outside("fish"))}
    fed: dict[Any, float] = {Outside("feed", element): -1}
    return [Reaction(f"{fate}_{element}", unit, f"{element} {how}", fed, to) for fate, (how, to) in fates.items()]
