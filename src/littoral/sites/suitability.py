"""Which crop a water suits. The limits are assumptions, drawn from the models' responses and the species' ranges."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple, get_args

from littoral.core.arrays import Array
from littoral.scenario.origins import listed
from littoral.sites.inputs import Input, unsuited
from littoral.sites.seas import EASTERN_AMERICA, MEDITERRANEAN_AND_BLACK
from littoral.sites.seasons import KELP_WARMEST, Season, kelp_season
from littoral.sites.sphere import Place

Crop = Literal["kelp", "mussels", "oysters"]
CROPS: tuple[Crop, ...] = get_args(Crop)
DWARFING_SALINITY = 12.0  # below it mussels never reach market size
COOL_FOR_OYSTERS = 17.0  # degC in the warmest month
DOUBT = 2.0  # K; about the climatology's error at farms, so no reason to refuse one

_FRESHEST = {"sugar_kelp": 12, "blue_mussel": 5, "mediterranean_mussel": 5, "pacific_oyster": 10, "eastern_oyster": 5}
_HOTTEST = {"mussels": 27.0, "oysters": 31.0}  # degC in the warmest month
_HOT_FOR_MUSSELS = 24.0
_WARMEST_WINTER = {"mussels": 20.0, "oysters": 23.0}  # degC in the coldest month
_COOLEST_FOR_OYSTERS = 10.0  # degC in the warmest month
_MILD_WINTER = 10.0  # degC in the coldest month, from which the Mediterranean mussel takes over
_FREEZING_PER_SALINITY = -0.055  # K
# K above freezing. A mean of many years stays above it even where most of them have ice.
_LIKELY_ICE, _POSSIBLE_ICE = 0.8, 2.0
_MOST_ICY_MONTHS = 6
_POLAR_SUMMER = 4.0  # degC; ships go there in summer only, so the atlas misses the ice of such seas
_HOT_FOR_KELP = 24.0  # degC in the warmest month
_POOR_NITRATE = 2.0  # mmol/m3, half of that at which uptake is halved


class Objection(NamedTuple):
    reason: str
    input: str
    words: str


def _icy_months(water: Mapping[str, Input], margin: float) -> Array:
    return water["temperature"].months < _FREEZING_PER_SALINITY * water["salinity"].months + margin


def objection(crop: Crop, place: Place, water: Mapping[str, Input]) -> Objection | None:
    """Near a limit of temperature a crop gets the benefit of the doubt, but not kelp in seas where none is farmed."""
    is_beyond_doubt = crop == "kelp" and MEDITERRANEAN_AND_BLACK.holds(place)
    return _passed_limit(crop, place, water, 0.0 if is_beyond_doubt else DOUBT)


def _passed_limit(crop: Crop, place: Place, water: Mapping[str, Input], doubt: float) -> Objection | None:
    temperature, salinity = water["temperature"].months, water["salinity"].months.mean()
    coldest, warmest = temperature.min(), temperature.max()
    span = f"the sea is {coldest:.1f} °C in its coldest month and {warmest:.1f} °C in its warmest"
    if (icy := _icy_months(water, _LIKELY_ICE).sum()) > _MOST_ICY_MONTHS:
        return Objection(
            "frozen", "temperature", f"the sea is near freezing for {icy} months, and ice is not simulated"
        )
    if warmest < _POLAR_SUMMER:
        return Objection("frozen", "temperature", f"{span}, so it has ice for much of the year, which is not simulated")
    if salinity < (least := _FRESHEST[species(crop, place, water)[0]]):
        return Objection("too fresh", "salinity", f"the salinity is {salinity:.1f}, and the crop needs {least:g}")
    if crop == "kelp":
        if kelp_season(place.latitude, temperature - doubt):
            return None
        needs = f"sugar kelp needs three months of at most {KELP_WARMEST:g} °C between autumn and spring"
        return Objection("too warm", "temperature", f"{span}; {needs}")
    if warmest - doubt > _HOTTEST[crop]:
        return Objection("too warm", "temperature", f"{span}; Littoral's {crop} bear at most {_HOTTEST[crop]:g} °C")
    if coldest - doubt > (winter := _WARMEST_WINTER[crop]):
        return Objection("too warm", "temperature", f"{span}; Littoral's {crop} need a winter below {winter:g} °C")
    if crop == "oysters" and warmest + doubt < _COOLEST_FOR_OYSTERS:
        return Objection("too cold", "temperature", f"{span}; oysters need a summer of {_COOLEST_FOR_OYSTERS:g} °C")
    return None


def suited_crops(place: Place, water: Mapping[str, Input]) -> list[Crop]:
    """Those within every limit, or else those that are at least not refused."""
    within = [crop for crop in CROPS if _passed_limit(crop, place, water, 0.0) is None]
    return within or [crop for crop in CROPS if objection(crop, place, water) is None]


def refuse_if_unsuited(crop: Crop, place: Place, water: Mapping[str, Input]) -> None:
    if (found := objection(crop, place, water)) is None:
        return
    others = tuple(suited_crops(place, water))
    if others:
        instead = f"{listed(others).capitalize()} may suit it: add --crop {others[0]}."
    else:
        instead = "None of Littoral's crops (kelp, mussels, oysters) suits it."
        tropical = " Farms in such water grow tropical seaweeds, green mussels or mangrove oysters, which it lacks."
        instead += tropical * (found.reason == "too warm")
    remedy = f"{instead} {_basis(found.input, water[found.input])}"
    raise unsuited(found.reason, f"{place} is {found.reason} for {crop}: {found.words}", remedy, others)


def _basis(name: str, found: Input) -> str:
    open_water = "" if found.distance is None else f"open water {found.distance:.0f} km away"
    if found.recorded:
        rest = f", and in the months that it lacks on {open_water}" * bool(open_water)
        return f"This rests on your own record{rest}."
    own = "give its --salinity" if name == "salinity" else "add --anyway and put your own data in the scenario"
    return f"This rests on {open_water}. " * bool(open_water) + f"If your water differs, {own}."


def species(crop: Crop, place: Place, water: Mapping[str, Input]) -> tuple[str, str]:
    """With the reason."""
    if crop == "kelp":
        return "sugar_kelp", "the only farmed seaweed that Littoral has"
    if crop == "oysters":
        if EASTERN_AMERICA.holds(place):
            return "eastern_oyster", "the oyster of North America's Atlantic coast"
        return (
            "pacific_oyster",
            "the oyster most farmed away from North America's Atlantic coast; it may not be allowed",
        )
    stands_in = "; it stands in for any local mussel"
    if MEDITERRANEAN_AND_BLACK.holds(place):
        return "mediterranean_mussel", "the mussel of the Mediterranean and Black Seas"
    if EASTERN_AMERICA.holds(place):
        return "blue_mussel", "the mussel of North America's Atlantic coast"
    temperature = water["temperature"].months
    if temperature.min() >= _MILD_WINTER or temperature.max() > _HOT_FOR_MUSSELS:
        return "mediterranean_mussel", f"the mussel of seas with mild winters or hot summers{stands_in}"
    return "blue_mussel", f"the mussel of seas with cold winters{stands_in}"


def cautions(crop: Crop, place: Place, water: Mapping[str, Input], season: Season) -> Iterator[tuple[str, str]]:
    """What would make the yield wrong, each with the input that it rests on, or with `species`."""
    months, temperature = season.months(), water["temperature"]
    warmest = temperature.months.max()
    refused, doubted = objection(crop, place, water), _passed_limit(crop, place, water, 0.0)
    if refused:
        yield refused.input, f"this is {refused.reason} for {crop}: {refused.words}. Do not trust the yield."
    elif doubted:
        advice = "Your own water may suit. Do not trust the yield until you have its temperature."
        advice = "Do not trust the yield." if temperature.recorded else advice
        yield doubted.input, f"this is a little {doubted.reason} for {crop}: {doubted.words}. {advice}"
    if _icy_months(water, _POSSIBLE_ICE)[months].any() and not (refused and refused.reason == "frozen"):
        yield "temperature", "the sea may freeze during this season. Ice, its shade and its damage are not simulated."
    if crop == "mussels" and warmest > _HOT_FOR_MUSSELS:
        yield "temperature", f"summers reach {warmest:.0f} °C. Heat can kill mussels; in the model it only slows them."
    if crop == "oysters" and warmest < COOL_FOR_OYSTERS and temperature.months.argmax() not in temperature.recorded:
        cool = f"summers in the open sea reach only {warmest:.1f} °C. On such coasts oysters are farmed in warmer bays"
        yield "temperature", f"{cool}, where they may reach market size years sooner. Use a logger's data."
    if crop != "kelp" and water["salinity"].months.mean() < DWARFING_SALINITY:
        yield "salinity", f"no data test the model's growth in such brackish water. Local {crop} may yield far more."
    if crop == "kelp":
        yield from _kelp_cautions(place, water, months)


def _kelp_cautions(place: Place, water: Mapping[str, Input], months: list[int]) -> Iterator[tuple[str, str]]:
    if (nitrate := water["nitrate"].months[months].mean()) < _POOR_NITRATE:
        poor = f"it averages only {nitrate:.1f} mmol/m3 over the season."
        yield "nitrate", f"{poor} A bay that is fed by a river or by upwelling may hold far more, and yield far more."
    if place.latitude < 0:
        yield "species", "sugar kelp is not native south of the equator. Do not introduce it; local kelps will differ."
    elif MEDITERRANEAN_AND_BLACK.holds(place) or water["temperature"].months.max() > _HOT_FOR_KELP:
        yield "species", "sugar kelp does not live in seas with such warm summers, and no farm there tests this yield."
