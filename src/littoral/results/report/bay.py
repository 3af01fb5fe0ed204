"""The maps in the report of a basin or a stored flow."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.results.depletion import RING, Food, depletion, foods_of
from littoral.results.footprints import deposits
from littoral.results.plots import maps
from littoral.results.plots.ground import Ground
from littoral.results.report.page import Film, Picture, Reel, Section, encoded_picture
from littoral.results.stocks import Stock
from littoral.results.wording import listing, show_minute

MOST_FRAMES = 17
_MOST_AVERAGED = 60  # records
_MOST_NUMBERS = 20_000_000  # read for one map
_AROUND = 14  # cells


class BayReport:
    def __init__(self, results: xr.Dataset, stocks: Sequence[Stock]) -> None:
        self._results, self._ground = results, Ground(results)
        self._farms = [it for it in stocks if it.is_culture]

    def _times(self, most: int, among: Array | None = None) -> list[int]:
        among = np.arange(self._results.sizes["time"]) if among is None else among
        return sorted({int(among[round(it)]) for it in np.linspace(0, len(among) - 1, min(len(among), most))})

    def _label(self, time: int) -> str:
        return f"{show_minute(self._results['time'].values[time])} UTC"

    def site(self) -> Section:
        plan = maps.site_plan(self._results, "depth of the bed", ground=self._ground)
        pictures, notes = [_picture(plan, "depth of the bed")], []
        if all(it in self._results for it in maps.VELOCITIES):
            pictures += self._currents()
        else:
            notes.append("For a map of the currents, add velocity_* to output.variables.")
        return Section("The bay", pictures=pictures, notes=notes)

    def _currents(self) -> list[Picture]:
        """At the time of the strongest flow among those that are looked at."""
        times = self._times(MOST_FRAMES)
        flows = [maps.currents(self._results, self._ground, it).mean(axis=0) for it in times]
        strengths = [np.nansum(np.abs(it) ** 2) for it in flows]
        if not max(strengths):
            return []
        time, flow = times[int(np.argmax(strengths))], flows[int(np.argmax(strengths))]
        title = "current" + ", mean of the layers" * (self._ground.layers > 1)
        sheet = maps.Sheet(self._ground, [np.abs(flow)], f"{title}, {self._label(time)}", "m/s", is_large=True)
        sheet.add_arrows(flow[np.newaxis])
        caption = f"The strongest flow of {len(times)} saved times, which may all miss the peak of the tide."
        return [_picture(sheet, title, caption)]

    def effects(self) -> Section:
        """What farms take from the water and leave on the bed."""
        section = Section("What the farm does to the bay")
        notes: list[str] = []
        for food in foods_of(self._results, self._farms):
            if food.is_prescribed:
                notes.append(f"The {food.name} is prescribed, so no farm can deplete it. Simulate it under initial.")
            elif food.variable is None:
                notes.append(f"For a map of its depletion, add {food.name} to output.variables.")
            else:
                section.pictures += self._depletion(food, self._results[food.variable], notes)
        if self._farms or self._ground.leases:
            section.pictures += self._deposition(notes)
        section.notes = notes
        return section

    def _cover(self, farms: Sequence[Stock]) -> Array:
        return np.nansum([it.values("covered_share") for it in farms], axis=0)

    def _depletion(self, food: Food, variable: xr.DataArray, notes: list[str]) -> Iterator[Picture]:
        ground, cover, names = self._ground, self._cover(food.farms), listing([it.name for it in food.farms])
        stocked = np.flatnonzero(sum(it.values("standing_dry_weight") for it in food.farms)[1:] > 0) + 1  # type: ignore[index]
        if not len(stocked):
            return
        times = self._times(max(2, min(_MOST_AVERAGED, _MOST_NUMBERS // variable[0].size)), stocked)
        later = np.array([np.where(ground.is_wet(it), ground.by_layer(variable.isel(time=it)), np.nan) for it in times])
        places = (ground.x / ground.stretch + 1j * ground.y) / ground.cell_size(cover > 0)
        found = depletion(food, ground.by_layer(variable.isel(time=0)), later, cover, places, ground.bed_depth)
        compare = f"littoral compare SCENARIO --without {' '.join(it.name for it in food.farms)}"
        if found is None:
            notes.append(f"One run has nothing to measure the depletion of {food.name} against. Use {compare}.")
            return
        is_known = np.isfinite(found.percent)
        inside = np.average(found.percent[is_known], weights=cover[is_known])
        sign, change, way = (1, "depletion", "less") if inside >= 0 else (-1, "gain", "more")
        held = f"cells of {names} hold {abs(inside):.2g} % {way} {food.name}"
        if found.is_exact:
            is_touched = (cover > 0) | (np.abs(found.percent) > 0.1 * abs(inside) + 1e-9)
            window, title = maps.close_up(ground, is_touched), f"{change} of {food.name}"
            unit = f"% {way} than without farms"
            caption = (
                f"The {held} than without any farm: nothing else changes it in this run, so it would have stayed as it "
                "began."
            )
        else:
            window, title = maps.close_up(ground, is_known, 1), f"local {change} of {food.name}, not the whole effect"
            unit = f"% {way} than the water around"
            caption = (
                f"One run cannot give the farm's effect on {food.name}, which can be twice this or more: {compare} "
                f"gives it. The {held} than the water {RING[0]:g} to {RING[1]:g} cells away suggests, allowing for "
                "position and depth, but the farm has changed that water too. Grey water is not measured."
            )
        layers = len(later[0])
        title += f", layer {found.layer + 1} of {layers}" * (layers > 1)
        percent, colours = sign * found.percent, maps.CHANGE_COLOURS
        sheet = maps.Sheet(
            ground, [percent], title, unit, colours=colours, window=window, is_large=True, subject=cover > 0
        )
        sheet.add_legend()
        caption += (
            f" It is a mean of {len(times)} saved time{'s' * (len(times) > 1)} with a crop in the water"
            f"{', in the layer that changes most' * (layers > 1)}. A lease smaller than a cell changes more than that."
        )
        yield _picture(sheet, title, caption)

    def _deposition(self, notes: list[str]) -> Iterator[Picture]:
        results, ground = self._results, self._ground
        names = [str(it) for it in results if str(it).endswith("_bed_carbon") and maps.is_map(results[it])]
        names = [it for it in names if not it.startswith(("station_", "region_"))]
        days = np.ptp(results["time"].values) / np.timedelta64(1, "D")
        if not names or not days:
            note = "For a map of what settles, run a plankton process, with *_bed_carbon in output.variables."
            notes += [] if deposits(results) else [note]
            return
        gain = np.sum([results[it].isel(time=-1).values - results[it].isel(time=0).values for it in names], axis=0)
        is_leased = self._cover(self._farms) > 0 if self._farms else ground.is_sea
        window, title = maps.close_up(ground, is_leased, _AROUND), "organic carbon gained by the bed"
        rate = np.where(ground.is_sea, gain / days, np.nan)
        sheet = maps.Sheet(ground, [rate], title, "g C/m²/d", colours="YlOrBr", window=window, is_large=True)
        sheet.add_legend()
        caption = (
            "What settled over the run, less what decayed or was lifted again, from the plankton and the farms alike. "
            "It is a mean over each cell, so the bed right under a farm may get far more: see output.footprints."
        )
        yield _picture(sheet, title, caption)

    def film(self, titles: Mapping[str, str]) -> Section:
        times = self._times(MOST_FRAMES)
        labels, films = [self._label(it) for it in times], []
        for name, title in titles.items():
            sheet = maps.variable_map(self._results, name, times, title, self._ground, hides_dry=True)
            descriptions = ["", *(f"{title}, {at}" for at in labels), ""]
            layers = zip(sheet.layers().pngs(), descriptions, strict=True)
            below, *frames, above = (encoded_picture(image, "png", description) for image, description in layers)
            films.append(Reel(below, frames, above))
        text = "Grey cells are dry, or hold no crop. A pointed end of a colour bar stands for the few values beyond it."
        return Section("Maps", text, film=Film(labels, films) if films else None)


def _picture(sheet: maps.Sheet, description: str, caption: str = "") -> Picture:
    return encoded_picture(sheet.webp(), "webp", description)._replace(caption=caption, is_wide=sheet.is_wide)
