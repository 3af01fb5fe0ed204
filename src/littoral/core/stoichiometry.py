"""Completes a reaction's legs, and refuses one that does not balance."""

from collections import defaultdict
from collections.abc import Mapping

from littoral.core.declarations import Outside, Reaction
from littoral.core.errors import InputError, suggest
from littoral.core.quantities import ELEMENTS, Content

_ROUNDING = 1e-13
FullLegs = dict[str | Outside, float]


def content_of(pool: str | Outside, contents: Mapping[str, Content]) -> Content:
    if isinstance(pool, Outside):
        return {pool.element: 1.0}
    if pool not in contents:
        raise InputError(f"a reaction names the unknown pool '{pool}'", suggest(pool, contents))
    return contents[pool]


def balanced_legs(reaction: Reaction, contents: Mapping[str, Content]) -> FullLegs:
    """The reaction's own legs together with those of its balance."""
    legs: FullLegs = defaultdict(float)
    legs.update(reaction.legs.items())
    for element, balancing in reaction.balance.items():
        created = _created(legs, element, contents)
        for pool, coefficient in balancing.items():
            legs[pool] -= created * coefficient
    for element in ELEMENTS:
        if created := _created(legs, element, contents):
            raise InputError(
                f"the reaction '{reaction.name}' {'makes' if created > 0 else 'loses'} {abs(created):.3g} g {element}",
                "Correct its legs, or give it a balance.",
            )
    return {pool: coefficient for pool, coefficient in legs.items() if coefficient != 0.0}


def _created(legs: FullLegs, element: str, contents: Mapping[str, Content]) -> float:
    amounts = [coefficient * content_of(pool, contents).get(element, 0.0) for pool, coefficient in legs.items()]
    total = sum(amounts)
    return total if abs(total) > _ROUNDING * sum(map(abs, amounts)) else 0.0
