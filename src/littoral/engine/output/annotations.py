"""Attributes that let a reader of the results tell what a variable counts, and when its zero stands for no value."""

from collections.abc import Callable, Iterator, Mapping

from littoral.core.quantities import SYMBOLS, Content
from littoral.core.units import split_substance
from littoral.core.variables import CULTURE, MEAN_OVER, SUBSTANCE, contents_attribute
from littoral.engine.binding import Binding
from littoral.engine.ecosystem import Ecosystem


def substance_attributes(ecosystem: Ecosystem) -> Iterator[tuple[str, dict[str, str]]]:
    """For each pool that holds several substances, by the name of its variable."""
    for name, content in ecosystem.setting.composition.items():
        green = {"Chl": 1 / ecosystem.setting.carbon_per_chlorophyll} if name == "phytoplankton" else {}
        yield name, _contents("C", _by_symbol(content) | green)
    for binding in ecosystem.bindings:
        for pool in binding.component.pools:
            unit, substance = split_substance(pool.unit)
            substance = substance or ("DW" if pool.dry_weight == 1 else "")
            if substance and unit.startswith("g/"):
                grams = _by_symbol(pool.content) | {"DW": pool.dry_weight}
                yield f"{binding.prefix}_{pool.name}", _contents(substance, grams)


def presence_attributes(binding: Binding) -> Callable[[str], dict[str, str]]:
    """For each variable of a process, given the suffix that it ends in."""
    component = binding.component
    means = {it.name for it in component.diagnostics if it.kind in ("profile", "mean") and not binding.in_water}
    is_culture = component.husbandry is not None and component.husbandry.count is not None
    of_all = {CULTURE: binding.prefix} if is_culture else {}
    return lambda suffix: {MEAN_OVER: binding.prefix} | of_all if suffix in means else of_all


def _by_symbol(content: Content) -> dict[str, float]:
    return {SYMBOLS[element]: grams for element, grams in content.items()}


def _contents(substance: str, grams: Mapping[str, float]) -> dict[str, str]:
    others = {symbol: it for symbol, it in grams.items() if it > 0 and symbol != substance}
    return {SUBSTANCE: substance} | (contents_attribute(others) if others else {})
