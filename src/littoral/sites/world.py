"""The kelp farm of `littoral site`, set out at every cell of the climatology."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from littoral.scenario.loading import Scenario
from littoral.sites import farms, suitability
from littoral.sites.climatology import all_cells
from littoral.sites.inputs import KEYS, Input
from littoral.sites.plan import farm_scenario
from littoral.sites.request import Request
from littoral.sites.sphere import Place
from littoral.sites.writing import rounded

_FROM_THE_CELL = ("temperature", "salinity", "nitrate", "cloud_cover")
TITLE = "Kelp on every coast"


class Coast(NamedTuple):
    centre: Place
    overrides: dict[str, Any]  # which move the farm there
    objection: str  # why the water does not suit kelp, in a word or two


def coasts(year: int | None) -> Iterator[Coast]:
    """`year` is that of seeding, as for a site."""
    cells, today = all_cells(), date.today()
    for cell, centre in enumerate(map(Place, cells.latitude.tolist(), cells.longitude.tolist())):
        water = {name: Input(getattr(cells, name)[cell], "") for name in _FROM_THE_CELL}
        season = farms.season("kelp", centre.latitude, water).from_year(year, today)
        overrides: dict[str, Any] = {"site.latitude": centre.latitude, "site.longitude": centre.longitude}
        overrides |= {key: value for key, (value, _) in farms.dates("kelp", water, season).items()}
        overrides |= {KEYS[name][0]: _source(name, it) for name, it in water.items()}
        objection = suitability.objection("kelp", centre, water)
        yield Coast(centre, overrides, objection.reason if objection else "")


def _source(name: str, given: Input) -> Any:
    values = list(map(rounded, np.ravel(given.values).tolist()))
    return {"months": values, "unit": KEYS[name][1]} if given.is_monthly else values[0]


def farm_anywhere(coast: Coast) -> Scenario:
    """What is assumed of the farm and its water, for now at this coast."""
    water = farms.ASSUMED | dict.fromkeys(_FROM_THE_CELL, Input(0.0, ""))
    season = farms.season("kelp", coast.centre.latitude, water)
    scenario = farm_scenario(coast.centre, Request.of({"name": TITLE}), water, water, season, [])
    return scenario.with_overrides({**coast.overrides, "origins": None})
