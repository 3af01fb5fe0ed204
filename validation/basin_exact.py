"""The basin against exact solutions. Each function runs one case through `littoral.run` and returns its errors."""

from typing import Any

import numpy as np
import xarray as xr

import littoral

GRAVITY, DENSITY, M2_PERIOD = 9.81, 1027.0, 44714.16
START = np.datetime64("2000-01-01T00:00:00.000")
LINEAR = {"momentum_advection": False, "implicitness": 0.5}
Errors = dict[str, float]


def case(
    size: tuple[float, float], depth: Any, seconds: float, step: float, outputs: int = 1, **domain: Any
) -> dict[str, Any]:
    """A still, windless basin that does not turn. `depth[y, x]` also gives the number of cells."""
    rows, columns = np.shape(depth)
    bathymetry = {"size": list(size), "cells": [columns, rows], "depth": from_north(depth)}
    stop = START + np.timedelta64(round(1000 * seconds), "ms")
    return {
        "site": {"latitude": 45, "longitude": 0},
        "time": {"start": str(START), "stop": str(stop), "step": step},
        "domain": {"type": "basin", "bathymetry": bathymetry, "coriolis": False, **domain},
        "forcing": {"wind_speed": 0},
        "output": {"every": round(seconds, 3) / outputs * (1 + 1e-12)},
    }


def from_north(field: Any) -> list[list[float]]:
    return np.asarray(field, float)[::-1].tolist()


def centres(length: float, cells: int) -> np.ndarray:
    return (np.arange(cells) + 0.5) * length / cells


def patches(length: float, name: str, values: np.ndarray) -> list[dict[str, Any]]:
    """One value for each cell along x."""
    edges = np.linspace(0, length, len(values) + 1).tolist()
    return [{"region": {"x": edges[i : i + 2]}, "water": {name: value}} for i, value in enumerate(values.tolist())]


def seconds_of(results: xr.Dataset) -> np.ndarray:
    return ((results.time - START) / np.timedelta64(1, "s")).values


def rms(difference: Any) -> float:
    return float(np.sqrt(np.mean(np.square(difference))))


def _rough_bed(cells: int) -> np.ndarray:
    """Shoals towards the east, with islands and pools."""
    return np.linspace(5, -1.5, cells) + np.random.default_rng(1).uniform(-1.2, 1.2, (cells, cells))


def lake_at_rest(layers: int = 4) -> Errors:
    described = case((4000, 4000), _rough_bed(16), 86400, 300, layers=layers, coriolis=True, mean_level=0.3)
    described["forcing"]["temperature"] = 10
    results = littoral.run({**described, "initial": {"salinity": 30}})
    return {
        "speed": float(results.current_speed.max()),
        "level": float(abs(results.water_level[-1] - results.water_level[0]).max()),
        "dry share": float((results.water_depth[-1] < 1e-3).mean()),
    }


def uniform_tracer(layers: int = 4, step: float = 300.0) -> Errors:
    """Two tides over a rough beach with a river. Nitrate is uniform too, so its ledger must follow the volume."""
    sea = {"side": "west", "tide": {"phases_from": "start", "M2": {"amplitude": 1.5}}}
    river = {"region": {"point": [3900, 2100]}, "flow": 5}
    domain = {"layers": layers, "coriolis": True, "open_boundaries": {"sea": sea}, "rivers": {"brook": river}}
    described = case((4000, 4000), _rough_bed(16), 2 * M2_PERIOD, step, 48, horizontal_diffusivity=1, **domain)
    described["forcing"] = {"wind_east": 6, "wind_north": 3, "temperature": 10, "salinity": 30}
    results = littoral.run({**described, "initial": {"nitrate": "1 g/m3"}})
    volume = (results.water_depth * results.cell_area).sum(("y", "x"))
    is_dry = results.water_depth < 0.02
    return {
        "tracer": float(abs(results.nitrate - 1).max()),
        "volume": float(abs(volume - volume[0] - results.nitrogen_in + results.nitrogen_out).max() / volume[0]),
        "drying share": float((is_dry.any("time") & ~is_dry.all("time")).mean()),
    }


def seiche(cells: int = 40, implicitness: float = 0.5) -> Errors:
    """Three periods, at a gravity-wave Courant number of 1."""
    length, depth, amplitude = 10_000.0, 10.0, 1e-4
    period, shape = 2 * length / np.sqrt(GRAVITY * depth), np.cos(np.pi * centres(length, cells) / length)
    domain = {"bed_drag": 0, "implicitness": implicitness, "initial_level": from_north([amplitude * shape])}
    results = littoral.run(
        case((length, 500), np.full((1, cells), depth), 3 * period, period / cells / 1.999, 12, **domain)
    )
    level, speed = results.water_level.values[:, 0], results.velocity_east.values[:, 0, 0]
    energy = (GRAVITY * level**2 + depth * speed**2).sum(axis=1)
    exact = amplitude * np.outer(np.cos(2 * np.pi * seconds_of(results) / period), shape)
    return {"level": rms(level - exact) / amplitude, "loss per period": 1 - (energy[-1] / energy[0]) ** (1 / 6)}


def standing_tide(cells: int = 50, friction: float = 1e-4, **changes: Any) -> Errors:
    """M2 in a channel of 50 km by 10 m, with as many steps in a tide as three times the cells."""
    length, depth, amplitude, frequency = 50_000.0, 10.0, 0.001, 2 * np.pi / M2_PERIOD
    wavenumber = np.sqrt((frequency**2 - 1j * frequency * friction) / (GRAVITY * depth))
    exact = np.cos(wavenumber * (length - centres(length, cells))) / np.cos(wavenumber * length)
    sea = {"side": "west", "tide": {"phases_from": "start", "M2": {"amplitude": amplitude}}}
    domain = {"linear_friction": friction, "open_boundaries": {"sea": sea}, **changes}
    domain["initial_level"] = from_north([amplitude * exact.real])
    bed = np.full((1, cells), depth)
    results = littoral.run(case((length, 1000), bed, 8 * M2_PERIOD, M2_PERIOD / cells / 2.999, 48, **domain))
    turns = np.exp(-1j * frequency * seconds_of(results)[-6:])
    response = 2 * turns @ results.water_level.values[-6:, 0] / 6 / amplitude
    return {
        "gain": abs(response[-1]),
        "lag": -np.degrees(np.angle(response[-1])),
        "level": rms(abs(response - exact)),
    }


def thacker(kind: str, cells: int = 80, periods: float = 1.0) -> Errors:
    """Thacker's (1981) `planar` or `curved` oscillation in a bowl 10 m deep and 8 km in radius.

    The error in depth is over the water, and relative to the range of the exact depth at any place.
    """
    deepest, radius, side = 10.0, 8000.0, 20_000.0
    x, y = np.meshgrid(centres(side, cells) - side / 2, centres(side, cells) - side / 2)
    squared = (x**2 + y**2) / radius**2
    frequency, shift, swing = np.sqrt((2 if kind == "planar" else 8) * GRAVITY * deepest) / radius, 800.0, 0.2

    def level(time: float) -> np.ndarray:
        cosine, sine = np.cos(frequency * time), np.sin(frequency * time)
        if kind == "planar":
            return shift * deepest / radius**2 * (2 * x * cosine + 2 * y * sine - shift)
        spread = np.sqrt(1 - swing**2) / (1 - swing * cosine)
        return deepest * (spread - 1 - squared * (spread**2 - 1))

    bed, period = deepest * (1 - squared), 2 * np.pi / frequency
    domain = {"bed_drag": 0, "implicitness": 0.5, "initial_level": from_north(level(0))}
    domain["initial_current"] = {"north": shift * frequency if kind == "planar" else 0}
    results = littoral.run(
        case((side, side), bed, periods * period, period / cells / 1.999, round(4 * periods), **domain)
    )
    exact = np.maximum([level(time) + bed for time in seconds_of(results)], 0)
    error = (results.water_depth.values - exact)[1:][exact[1:] > 0]
    volume = results.water_depth.sum(("y", "x")).values
    return {
        "depth": rms(error) / np.ptp(exact, axis=0).max(),
        "rms in m": rms(error),
        "volume": np.ptp(volume) / volume[0],
    }


def uniform_channel(**friction: float) -> float:
    """The steady speed in 4 m of water on a slope of 1 in 10,000."""
    ends = {"head": {"side": "west", "level": 1}, "foot": {"side": "east", "level": 0}}
    fall = centres(1, 20)[np.newaxis]
    domain = {"open_boundaries": ends, "initial_level": from_north(1 - fall), **friction}
    results = littoral.run(case((10_000, 500), 3 + fall, 86400, 120, **domain))
    return float(results.velocity_east[-1].mean())


def wind_profile(layers: int = 20) -> Errors:
    stress, depth, viscosity = 0.01, 10.0, 0.01
    described = case((10_000, 500), np.full((1, 20), depth), 86400, 120, layers=layers, mixing=viscosity, no_slip=True)
    results = littoral.run({**described, "forcing": {"stress_east": stress, "stress_north": 0}}).isel(time=-1, y=0)
    height = 1 - centres(1, layers)
    exact = stress * depth * height * (3 * height - 2) / (4 * DENSITY * viscosity)
    slope = float(results.water_level[11] - results.water_level[8]) / 1500
    return {
        "velocity": rms(results.velocity_east[:, 10].values - exact) / np.abs(exact).max(),
        "slope": abs(slope / (1.5 * stress / (DENSITY * GRAVITY * depth)) - 1),
    }


def estuarine_profile(layers: int = 20) -> Errors:
    """Strong vertical diffusion keeps the salt mixed, so that its gradient is the same at every depth."""
    length, depth, viscosity = 40_000.0, 10.0, 0.01
    salt = patches(length, "salinity", 34.5 + centres(1, 20))
    domain = {"layers": layers, "mixing": 10, "viscosity": viscosity, "no_slip": True, "initial_patches": salt}
    described = case((length, 500), np.full((1, 20), depth), 2 * 86400, 120, implicitness=1, **domain)
    described |= {"initial": {"salinity": 35}, "forcing": {"wind_speed": 0, "temperature": 5}}
    results = littoral.run(described).isel(time=-1, y=0)
    gradient = 0.7930 / length  # kg/m³ per unit of salinity at 5 °C and 35, from UNESCO (1981)
    height = -centres(1, layers)
    exact = GRAVITY * depth**3 * gradient * (1 - 9 * height**2 - 8 * height**3) / (48 * viscosity * DENSITY)
    return {"velocity": rms(results.velocity_east[:, 10].values - exact) / np.abs(exact).max()}


def lock_exchange(cells: int = 128, layers: int = 20) -> tuple[Errors, xr.Dataset]:
    """Salinities of 35 and 28.7 at 5 °C, which differ by 4.99 kg/m³, in a channel of 64 km by 20 m."""
    length, depth, hours = 64_000.0, 20.0, 14
    dense = [{"region": {"x": [0, length / 2]}, "water": {"salinity": 35}}]
    domain = {"layers": layers, "mixing": 0, "viscosity": 1e-4, "bed_drag": 0, "initial_patches": dense}
    described = case((length, 500), np.full((1, cells), depth), hours * 3600, 60 * 128 / cells, hours, **domain)
    results = littoral.run(described | {"initial": {"salinity": 28.7}, "forcing": {"wind_speed": 0, "temperature": 5}})
    share = ((results.salinity - 28.7) / 6.3).isel(y=0)
    fronts = (results.x.where(share[:, -1] > 0.5).max("x"), -results.x.where(share[:, 0] < 0.5).min("x"))
    exact = 0.5 * np.sqrt(GRAVITY * depth * 4.99 / DENSITY)
    bed, surface = (np.polyfit(seconds_of(results)[2:], front.values[2:], 1)[0] / exact for front in fronts)
    overshoot = max(float(share.max()) - 1, -float(share.min()))
    return {"bed front": bed, "surface front": surface, "overshoot": overshoot}, results


def level_stratification(layers: int = 10, pycnocline: bool = False) -> Errors:
    """Two days over a slope from 10 to 50 m in 10 km, with 4 units of salinity spread evenly or over 10 m."""
    bed = 10 + centres(40, 40)[np.newaxis]
    described = case((10_000, 500), bed, 2 * 86400, 120, 8, layers=layers, mixing=0, viscosity=1e-4)
    salinity = {"depth": [10, 20] if pycnocline else [0, 50], "values": [30, 34]}
    results = littoral.run(
        described | {"initial": {"salinity": salinity}, "forcing": {"wind_speed": 0, "temperature": 5}}
    )
    return {"speed": float(results.current_speed.max())}


def advected_gaussian(cells: int = 100) -> Errors:
    length, speed, diffusivity, time, width = 20_000.0, 0.5, 10.0, 16_000.0, 800.0
    x = centres(length, cells)
    dye = patches(length, "dye_concentration", np.exp(-0.5 * ((x - 5000) / width) ** 2))
    ends = {side: {"side": side, "level": 0} for side in ("west", "east")}
    domain = {"bed_drag": 0, "open_boundaries": ends, "initial_current": {"east": speed}, "initial_patches": dye}
    step = 0.2 * (length / cells) ** 2 / 100  # diffusion is first order in time, so the step shrinks faster
    described = case((length, 500), np.full((1, cells), 5), time, step, horizontal_diffusivity=diffusivity, **domain)
    found = littoral.run(described | {"processes": {"dye": {"type": "tracer"}}}).dye_concentration.values[-1, 0, 0]
    centre = np.average(x, weights=found)
    growth, variance = np.average((x - centre) ** 2, weights=found) - width**2, width**2 + 2 * diffusivity * time
    exact = width / np.sqrt(variance) * np.exp(-0.5 * (x - 5000 - speed * time) ** 2 / variance)
    return {
        "centre": abs((centre - 5000) / (speed * time) - 1),
        "variance": abs(growth / (2 * diffusivity * time) - 1),
        "concentration": rms(found - exact),
    }


def salt_intrusion(cells: int = 40) -> Errors:
    length, flow, section, diffusivity = 20_000.0, 100.0, 2500.0, 100.0
    sea = {"side": "west", "level": 0, "water": {"salinity": 30}}
    river = {"region": {"point": [length - 1, 250]}, "flow": flow}
    domain = {"open_boundaries": {"sea": sea}, "rivers": {"river": river}, "density_driven": False}
    bed = np.full((1, cells), section / 500)
    described = case((length, 500), bed, 30 * 86400, 300, horizontal_diffusivity=diffusivity, **domain)
    found = littoral.run(described | {"initial": {"salinity": 0}}).salinity.values[-1, 0, 0]
    return {"salinity": rms(found / 30 - np.exp(-flow * centres(length, cells) / (section * diffusivity)))}


def settling(layers: int = 20) -> Errors:
    depth, velocity, diffusivity = 10.0, 3e-4, 1e-3
    described = case((1000, 1000), [[depth]], 5 * 86400, 300, layers=layers, mixing=diffusivity)
    silt = {"type": "tracer", "initial": 1, "sinking": f"{velocity} m/s"}
    found = littoral.run(described | {"processes": {"silt": silt}}).silt_concentration.values[-1, :, 0, 0]
    exact = np.exp(velocity * centres(depth, layers) / diffusivity)
    return {"concentration": rms(found * exact.mean() / exact - 1)}
