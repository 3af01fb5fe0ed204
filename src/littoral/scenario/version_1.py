"""The defaults of scenario version 1, wherever later versions have others."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class OldDefaults(NamedTuple):
    values: Mapping[str, Any]  # written in wherever the scenario leaves the key out
    fault: str = ""  # if one in use is known to be poor: how, as a clause that follows the process's name


OUTPUT = {"means": "none"}
DOMAIN = {"farm_drag": False, "waste_lands": False}
COARSENED_BED = {"keep_channels": False}


def _mussel_deb(stated: Mapping[str, Any]) -> OldDefaults:
    """Its own warning gives way to the one of the whole scenario."""
    fault = "is a mussel_deb, whose dry tissue is 2 to 14 times too heavy (type: bivalve corrects that)"
    return OldDefaults({"warn": False}, "" if "warn" in stated else fault)


def _cladophora(stated: Mapping[str, Any]) -> OldDefaults:
    chosen = str(stated.get("parameter_set", "tomlinson_2010")).lower()
    values = {
        "parameter_set": chosen,
        **({"max_light_respiration": 0.44} if chosen == "higgins_2005" else {}),
        "min_tissue_phosphorus": 0.04,
        "max_tissue_phosphorus": 0.0,
        "seed_stock": 0.0,
        "max_sloughing": 0.08,
        "sloughing_temperature": 100.0,
        "recovers_at_once": True,
        "warn": False,
    }
    in_use = {
        "grows far too much (a factor of 8 off in Lake Erie)": not {"parameter_set", "max_growth"} & stated.keys(),
        "pays twice for respiration in the light": chosen == "higgins_2005" and "max_light_respiration" not in stated,
        "hardly sloughs": stated.get("sloughing", True) and "recovers_at_once" not in stated,
        "respires its phosphorus": stated.get("phosphorus_limitation", True) and "max_tissue_phosphorus" not in stated,
    }
    worst = next((fault for fault, is_in_use in in_use.items() if is_in_use), "")
    return OldDefaults(values, "" if "warn" in stated else worst)


def _benthic_macroalgae(stated: Mapping[str, Any]) -> OldDefaults:
    is_chosen = {"parameter_set", "shading_area"} & stated.keys()
    fault = "shades itself so little that it can grow five times as dense as any real bed"
    return OldDefaults({"parameter_set": "trancoso_2002"}, "" if is_chosen else fault)


def _fish_farm(stated: Mapping[str, Any]) -> OldDefaults:
    values = {"inorganic_phosphorus_share": 0.18, "inorganic_carbon_share": 0.48}
    fault = "keeps more phosphorus and less carbon in its fish than real salmon hold"
    return OldDefaults(values, "" if values.keys() <= stated.keys() else fault)


def _sugar_kelp(stated: Mapping[str, Any]) -> OldDefaults:
    if str(stated.get("parameter_set")).lower() == "farm":
        return OldDefaults({})
    fault = "has parameter_set broch_2012, whose yield follows the size of the seed and can be many times out"
    values = {"parameter_set": "broch_2012", "light_at_own_depth": False}
    return OldDefaults(values, "" if "parameter_set" in stated else fault)


# By process type. Each is given the keys that the scenario states, under their own names.
PROCESSES: dict[str, Callable[[Mapping[str, Any]], OldDefaults]] = {
    "benthic_macroalgae": _benthic_macroalgae,
    "cladophora": _cladophora,
    "fish_farm": _fish_farm,
    "mussel_deb": _mussel_deb,
    "sugar_kelp": _sugar_kelp,
}
