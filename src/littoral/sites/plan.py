"""A farm at a place: its inputs with their origins, and the scenario that they make."""

import hashlib
import os
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning
from littoral.core.replacing import replacing
from littoral.core.user_cache import cache_root
from littoral.scenario.loading import Scenario, as_scenario, standing_of
from littoral.scenario.origins import Standing, value_at
from littoral.sites import farms, suitability
from littoral.sites.inputs import KEYS, Input, unsuited
from littoral.sites.offline import from_climatology
from littoral.sites.request import Request, to_place
from littoral.sites.seasons import Season
from littoral.sites.sphere import Place
from littoral.sites.suitability import Crop
from littoral.sites.writing import SCENARIO, TABLE, scenario_text, source_of, table_text


@dataclass(frozen=True, eq=False)
class SitePlan:
    """It never changes; its `with_` methods make another. The culture is `processes.CROP`."""

    place: Place
    crop: Crop
    inputs: Mapping[str, Input]  # as they were found, whatever is overridden later
    water: Mapping[str, Input]  # the same with the user's records, as the crop and its season were judged
    scenario: Scenario  # ready to run, on a copy of site.csv in the user's cache

    def with_overrides(self, overrides: Mapping[str, Any]) -> "SitePlan":
        """As `Scenario.with_overrides`. What is changed no longer counts as assumed, or as anyone else's data."""
        return replace(self, scenario=self.scenario.with_overrides(overrides))

    def with_season(self, seeding: date | None = None, harvest: date | None = None) -> "SitePlan":
        """A date of harvest takes the place of a market size, and the run stops the day after."""
        changes: dict[str, Any] = {"time.start": seeding} if seeding else {}
        if harvest:
            changes |= {f"processes.{self.crop}.harvest": harvest, "time.stop": harvest + timedelta(1)}
        return self.with_overrides(changes)

    def value(self, key: str) -> Any:
        """Of a dotted key, as written."""
        return value_at(self.scenario.data, key)

    def standing(self) -> Standing:
        """The origins that still hold, and the warnings that follow from them."""
        return standing_of(self.scenario)

    def headline(self) -> str:
        culture = self.value(f"processes.{self.crop}")
        species, size = culture.get("species", culture["type"]).replace("_", " "), value_at(culture, "harvest.size")
        harvest = f"at {size}" if size else f"on {culture['harvest']}"
        return f"{species.capitalize()} at {self.place}, seeded on {self.value('time.start')} and harvested {harvest}."

    def input_rows(self) -> list[tuple[str, str, str, str]]:
        """The name, range, source and distance of each input that the scenario still takes as it was found."""
        origins, rows = self.standing().origins, []
        for name, (key, unit) in KEYS.items():
            if key in origins:
                it = self.inputs[name]
                span = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (it.months.min(), it.months.max())))
                where = f"{it.distance:.0f} km, at {it.cell}" if it.cell else ""
                source = f"{'ASSUMED: ' * it.is_assumed}{it.source}"
                rows.append((name.replace("_", " "), f"{span} {unit}".removesuffix(" 1"), source, where))
        return rows

    def files(self) -> dict[str, str]:
        """The text of scenario.yaml and of site.csv."""
        title = f"{self.crop.capitalize()} at {self.place}, as `littoral site` set it out."
        text = scenario_text(self.scenario.data, self.standing().origins, title)
        return {SCENARIO: text, TABLE: table_text(self.inputs)}

    def write(self, folder: str | os.PathLike[str], overwrite: bool = False) -> Path:
        """Returns the scenario's path."""
        folder, files = Path(folder).expanduser(), self.files()
        check_is_free(folder, overwrite)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with replacing(folder / SCENARIO) as scenario, replacing(folder / TABLE) as table:
                scenario.write_text(files[SCENARIO], "utf-8")
                table.write_text(files[TABLE], "utf-8")
        except OSError as error:
            cause = f"this folder cannot be written to: {error.strerror or error}"
            raise InputError(cause, "Choose another with -o.", file=folder) from None
        return folder / SCENARIO


def check_is_free(folder: Path, overwrite: bool) -> None:
    for path in (folder / SCENARIO, folder / TABLE):
        if os.path.lexists(path) and not overwrite:
            raise InputError("this file is already there", "Choose another folder, or add --overwrite.", file=path)


def site(
    latitude: float | str,
    longitude: float | str,
    crop: str = "kelp",
    *,
    output: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    **options: Any,
) -> Scenario:
    """A scenario for a farm of kelp, mussels or oysters at any coast, from a climatology of the open sea.

    The options are those of `littoral site`: `name`, `year`, `depth`, `secchi_depth`, `current`, `chlorophyll`,
    `salinity`, `cell`, `online`, `copernicus` and `anyway`. With `output`, scenario.yaml and site.csv are written to
    that folder. A place inland, or one that does not suit the crop, raises InputError. Distant data, assumed values
    and a service that failed each give an InputWarning.
    """
    if output is not None:
        check_is_free(Path(output).expanduser(), overwrite)
    plan = plan_site(latitude, longitude, crop, **options)
    scenario = plan.scenario if output is None else as_scenario(plan.write(output, overwrite))
    for note in plan.standing().warnings():
        warnings.warn(note, InputWarning, stacklevel=2)
    return scenario


def plan_site(latitude: float | str, longitude: float | str, crop: str = "kelp", **options: Any) -> SitePlan:
    """As `site`, without the warnings. A refusal is an `Unsuited`."""
    plan = draft_site(latitude, longitude, crop, {}, **options)
    return replace(plan, scenario=replace(plan.scenario, folder=_folder_with(table_text(plan.inputs))))


def draft_site(
    latitude: float | str, longitude: float | str, crop: str, records: Mapping[str, Array], /, **options: Any
) -> SitePlan:
    """As `plan_site`, but nothing is written: its scenario runs once it is given a folder that holds site.csv.

    `records` are the monthly means of files that the caller will put in place of those inputs, and will warn of.
    """
    place, request = to_place(latitude, longitude), Request.of({"crop": crop, **options})
    inputs = _inputs(place, request)
    water = inputs | {name: inputs[name].with_record(months) for name, months in records.items()}
    if not request.anyway:
        suitability.refuse_if_unsuited(request.crop, place, water)
    season = farms.season(request.crop, place.latitude, water).from_year(request.year, date.today())
    of_species = []
    for name, caution in suitability.cautions(request.crop, place, water, season):
        if name == "species":
            of_species.append(caution)
        elif name not in records:
            inputs[name] = inputs[name].with_cautions(caution)
    scenario = farm_scenario(place, request, inputs, water, season, of_species)
    return SitePlan(place, request.crop, inputs, water, scenario)


def _inputs(place: Place, request: Request) -> dict[str, Input]:
    needs, given = farms.NEEDS[request.crop], request.inputs()
    inputs = {name: it for name, it in farms.ASSUMED.items() if name in needs} | from_climatology(place, request.cell)
    for name in sorted(given.keys() - needs):
        warnings.warn(f"the model of {request.crop} does not use {name.replace('_', ' ')}.", InputWarning, 3)
    if request.online or request.copernicus:
        from littoral.sites.online.improving import improved

        inputs = improved(inputs, [it for it in needs if it not in given], place, request.copernicus)
    inputs |= given
    if "salinity" not in inputs:
        cause = f"the climatology has no salinity within reach of {place}"
        raise unsuited("no data", cause, "Give your own with --salinity.")
    return inputs


def farm_scenario(
    place: Place,
    request: Request,
    inputs: Mapping[str, Input],
    water: Mapping[str, Input],
    season: Season,
    of_species: list[str],
) -> Scenario:
    crop, culture = request.crop, f"processes.{request.crop}"
    keys: dict[str, Any] = {"version": 2, "site": {"name": request.name or f"{crop.capitalize()} at {place}"}}
    keys["site"] |= place._asdict()
    keys |= {"time": {}, "domain.type": "box", "light": {}, "forcing": {}}
    origins = {}
    for name in farms.NEEDS[crop]:
        name = "shortwave" if name == "cloud_cover" and "shortwave" in inputs else name
        keys[KEYS[name][0]], origins[KEYS[name][0]] = source_of(name, inputs[name])
    kind = f"{culture}.{'type' if crop == 'kelp' else 'species'}"
    assumed = {kind: suitability.species(crop, place, water)}
    assumed |= {f"{culture}.{key}": it for key, it in farms.farm(crop, water).items()}
    assumed |= farms.dates(crop, water, season)
    keys[f"{culture}.type"] = "bivalve"
    for key, (value, reason) in assumed.items():
        keys[key], origins[key] = value, {"assumed": value, "source": reason}
    if of_species:
        origins[kind]["cautions"] = of_species
    keys |= {"time.step": "30 min" if crop == "kelp" else "2 h", "origins": place._asdict() | {"inputs": origins}}
    data = as_scenario({}).with_overrides(keys).data
    return as_scenario({section: it for section, it in data.items() if it})


def _folder_with(table: str) -> Path:
    """A scenario reads its series from files, so one that is not written anywhere keeps them in the cache."""
    folder = cache_root() / "sites" / hashlib.sha256(table.encode()).hexdigest()[:24]
    try:
        if not (folder / TABLE).is_file() or (folder / TABLE).read_bytes() != table.encode():
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as scratch:  # others may be writing it too
                scratch.write(table.encode())
            Path(scratch.name).replace(folder / TABLE)
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="littoral-site-"))
        (folder / TABLE).write_bytes(table.encode())
    return folder
