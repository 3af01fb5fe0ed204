"""Each model's output gives the exact answer of the channel in `outputs`."""

import json

import numpy as np
import pytest
import xarray as xr
from ocean_models import outputs
from ocean_models.outputs import DEPTH, DIFFUSIVITY, SALINITY, SHEAR, SIZE, Channel, by_layer, entered, on_output, save
from support import assert_budgets_close

import littoral
from littoral.readers.ocean_models.dflow import share_out
from littoral.scenario.assembly import assemble

pytestmark = pytest.mark.filterwarnings("ignore:.*does not mark where its outline")


def roms_at_centres(channel):
    dataset = outputs.roms(channel).drop_vars(["u", "v"])
    velocity = channel.turn * channel.speed(channel.points(True))[:, ::-1]
    return dataset.assign(u_eastward=(dataset.salt.dims, velocity.real), v_northward=(dataset.salt.dims, velocity.imag))


def roms_cut_with_outer_faces(channel):
    """The first face lies before the first cell, which only its position shows."""
    dataset, faces = outputs.roms(channel).drop_vars("u"), channel.points(True) - SIZE / 2
    u = (("ocean_time", "s_rho", "eta_u", "xi_u"), channel.speed(faces)[:, ::-1])
    return dataset.assign(u=u, x_u=(u[0][2:], channel.on_map(faces).real))


def croco(channel):
    dataset = outputs.roms(channel)
    attributes = {"Cs_w": dataset.Cs_w.values, "sc_w": dataset.s_w.values, "hc": 5.0, "VertCoordType": "NEW"}
    return dataset.drop_vars(["Cs_w", "s_w", "hc", "Vtransform"]).rename(AKs="AKt").assign_attrs(attributes)


def dflow_without(*names):
    return lambda channel: outputs.dflow(channel).drop_vars([f"mesh2d_{name}" for name in names])


def dflow_in_z_layers(channel):
    """With a layer below the bed and one above the water."""
    dataset = outputs.dflow(channel).drop_vars("mesh2d_interface_sigma").pad(layer=1, interface=1)
    return dataset.assign(mesh2d_interface_z=("interface", np.linspace(-12.5, 2.5, 7)))


def z_levels_upside_down(channel):
    backwards = dict.fromkeys(("depth", "y"), slice(None, None, -1))
    dataset = outputs.z_levels(channel).isel(backwards).transpose("x", "time", "y", "depth")
    for name, axis in (("uo", "x"), ("vo", "y")):
        dataset[name].attrs["standard_name"] = f"sea_water_{axis}_velocity"
    return dataset


# Each with the width that is simulated, in cells.
WRITERS = {
    "roms": (outputs.roms, 3),
    "roms_at_centres": (roms_at_centres, 3),
    "roms_cut": (roms_cut_with_outer_faces, 3),
    "croco": (croco, 3),
    "z_levels": (outputs.z_levels, 3),
    "z_levels_upside_down": (z_levels_upside_down, 3),
    "fvcom": (outputs.fvcom, 5),
    "schism": (outputs.schism, 5),
    "schism_combined": (outputs.schism_combined, 5),
    "dflow": (outputs.dflow, 5),
    "dflow_centres": (dflow_without("q1"), 5),
    "dflow_flows": (dflow_without("ucx", "ucy"), 5),
}


def written(kind, folder, **channel):
    is_straight = kind.startswith("z_")
    channel = Channel(angle=0 if is_straight else 30, **channel)
    file = save(WRITERS[kind][0](channel), folder / "output.nc")
    return channel, {"file": file} | ({"mixing": 0} if is_straight else {})


@pytest.mark.parametrize("kind", WRITERS)
def test_a_steady_stream_is_read_as_it_was_written(kind, tmp_path):
    channel, domain = written(kind, tmp_path)
    described = on_output(**domain)
    results = littoral.run(described)
    velocity = by_layer(results, "velocity_east") + 1j * by_layer(results, "velocity_north")
    assert np.abs(velocity - (0.1 * channel.turn * SHEAR)[:, np.newaxis]).max() < 1e-9
    assert np.abs(by_layer(results, "salinity") - SALINITY[:, np.newaxis]).max() < 1e-9
    assert np.abs(results.temperature.T - [10, 11, 12, 13]).max() < 1e-9
    assert np.abs(results.layer_thickness - DEPTH / 4).max() < 1e-9
    assert results.flow_correction < 1e-9
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx(WRITERS[kind][1] * SIZE * 3 * 3600, rel=1e-9)
    assert np.abs(results.nitrate - 1).max() < 1e-12
    if "mixing" not in domain:
        store = assemble(littoral.load(described))._store
        floors = np.zeros((1, store.mesh.columns, 4))
        assert np.abs(store.diffusivity(np.array([1617235200.0]), floors) - DIFFUSIVITY[1:]).max() < 1e-12


@pytest.mark.parametrize("kind", ["roms", "roms_cut", "z_levels", "fvcom", "schism", "dflow", "dflow_centres"])
def test_a_rising_level_is_fed_through_the_open_boundary(kind, tmp_path):
    _, domain = written(kind, tmp_path, through=0, rise=1e-4)
    results = littoral.run(on_output(**domain))
    assert np.abs(results.water_level[-1] - 1.08).max() < 1e-9
    assert entered(results)["open boundary"] == pytest.approx(1.08 * results.column_area.sum().item(), rel=1e-9)
    assert abs(entered(results)["volume correction"]) < 1e-6
    # Velocities that are constant in a triangle or a cell cannot follow a slope in the current exactly.
    assert results.flow_correction < (0.05 if kind in ("fvcom", "dflow_centres") else 1e-9)
    assert_budgets_close(results)


@pytest.mark.parametrize("kind", ["roms", "z_levels", "fvcom", "schism", "dflow"])
def test_each_layer_carries_a_front_at_its_own_speed(kind, tmp_path):
    _, domain = written(kind, tmp_path, along=30)
    sea = {"sea": {"water": {"nitrate": "1 g/m3"}}}
    described = on_output(**domain | {"mixing": 0}, hours=2, initial={"nitrate": "0 g/m3"}, open_boundaries=sea)
    results = littoral.run(described)
    reach = by_layer(results, "nitrate")[-1] @ results.column_area.values / (WRITERS[kind][1] * SIZE)
    np.testing.assert_allclose(reach, 0.1 * SHEAR * 7200, rtol=1e-6)
    assert results.nitrate.min() >= 0 and results.nitrate.max() <= 1 + 1e-12


@pytest.mark.parametrize("transform", [1, 2])
def test_roms_layers_follow_the_formula(transform, tmp_path):
    """Shchepetkin and McWilliams (2005), as ROMS's manual writes them for z itself."""
    dataset, s, critical = outputs.roms(Channel(through=0)), np.linspace(-1, 0, 5), 5.0
    stretching = np.sinh(4 * s) / np.sinh(4)
    dataset["h"][:] = np.linspace(6, 96, 10)
    dataset["zeta"][:] = level = 0.7
    file = save(dataset.assign(Cs_w=("s_w", stretching), Vtransform=transform), tmp_path / "his.nc")
    results = littoral.run(on_output(file, hours=1))
    h = results.column_bed_depth.values[:, np.newaxis]
    if transform == 1:
        at_rest = critical * s + (h - critical) * stretching
        z = at_rest + level * (1 + at_rest / h)
    else:
        z = level + (level + h) * (critical * s + h * stretching) / (critical + h)
    np.testing.assert_allclose(by_layer(results, "layer_thickness")[0], np.diff(z).T[::-1], rtol=1e-12)


def test_water_on_fixed_depths_keeps_its_depth_over_a_sill(tmp_path):
    """The two upper levels cross it, and the two below are still. Sigma layers would stir them together."""
    dataset = outputs.z_levels(Channel())
    dataset["uo"][:, :2], dataset["uo"][:, 2:], dataset["deptho"][:, 4:6] = 10.0, 0.0, DEPTH / 2
    dataset["uo"][:, 2:, :, 4:6] = np.nan
    file = save(dataset, tmp_path / "z.nc")
    results = littoral.run(on_output(file, {"salt": {"type": "tracer"}}, mixing=0, pools={"salt_concentration": "so"}))
    is_sill = results.column_bed_depth.values == DEPTH / 2
    carried = by_layer(results, "salt_concentration")[-1]
    assert is_sill.sum() == 6 and results.flow_correction < 1e-9
    assert np.abs(carried[:, is_sill].T - [30, 30, 31, 31]).max() < 1e-9
    assert np.abs(carried[:, ~is_sill].T - SALINITY).max() < 1e-9


def test_z_layers_of_dflow_become_even_ones_with_the_same_transport(tmp_path):
    results = littoral.run(on_output(save(dflow_in_z_layers(Channel()), tmp_path / "map.nc")))
    # Six layers share four: the second is half in each of the first two.
    np.testing.assert_allclose(by_layer(results, "salinity")[0, :, 0], [30, 30.5, 31, 32, 32.5, 33])
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx(5 * SIZE * 3 * 3600, rel=1e-9)
    assert results.flow_correction < 1e-9
    np.testing.assert_allclose(share_out(np.array([[0.0, 6, 3]]), np.array([[0.0, 2, 1]])), [[3, 3, 3]])


@pytest.mark.filterwarnings("ignore:.*its layers are not used")
@pytest.mark.parametrize("kind", ["roms", "fvcom", "schism"])
def test_a_mean_current_gives_one_layer(kind, tmp_path):
    dataset = WRITERS[kind][0](Channel())
    layered, means, axis = {
        "roms": (("u", "v"), ("ubar", "vbar"), "s_rho"),
        "fvcom": (("u", "v"), ("ua", "va"), "siglay"),
        "schism": (
            ("horizontalVelX", "horizontalVelY"),
            ("depthAverageVelX", "depthAverageVelY"),
            "nSCHISM_vgrid_layers",
        ),
    }[kind]
    dataset = dataset.assign({mean: dataset[name].mean(axis) for name, mean in zip(layered, means, strict=True)})
    results = littoral.run(on_output(save(dataset.drop_vars(layered), tmp_path / "output.nc")))
    assert results.sizes["segment"] == results.sizes["column"]
    assert np.abs(results.velocity_east - 0.1).max() < 1e-9
    assert kind != "schism" or np.abs(results.salinity - SALINITY.mean()).max() < 1e-9


def test_a_grid_in_degrees_has_true_lengths_across_the_date_line(tmp_path):
    """A degree is 111.195 km, and half of that along the parallel of 60°."""
    dataset = outputs.z_levels(Channel()).rename(x="longitude", y="latitude")
    dataset["longitude"] = ("longitude", (179.95 + 0.01 * np.arange(10) + 180) % 360 - 180, {"units": "degrees_east"})
    dataset["latitude"] = ("latitude", 59.98 + 0.01 * np.arange(5), {"units": "degrees_north"})
    output = {"stations": {"east": [-179.98, 60], "west": [179.97, 60]}}
    results = littoral.run(on_output(save(dataset, tmp_path / "z.nc"), mixing=0, output=output))
    assert results.column_area.sum() == pytest.approx(8 * 3 * 1111.95**2 / 2, rel=1e-4)
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx(3 * 1111.95 * 3 * 3600, rel=1e-4)
    assert (results.station_x[0] - results.station_x[1]) % 360 == pytest.approx(0.05)


@pytest.mark.parametrize("kind", ["roms", "z_levels_upside_down", "fvcom", "schism", "dflow"])
def test_a_window_in_degrees_cuts_a_projected_map(kind, tmp_path):
    """The channel starts on the meridian of UTM zone 32, at 55.945 N, where 100 m are 0.0016° of longitude."""
    file = save(WRITERS[kind][0](Channel()), tmp_path / "output.nc")
    keys = {"mixing": 0} | ({} if kind in ("fvcom", "dflow") else {"reference_system": "EPSG:32632"})
    in_degrees = littoral.run(on_output(file, crop={"longitude": [9 + 1.8 * 0.0016, 9 + 8.2 * 0.0016]}, **keys))
    in_metres = littoral.run(on_output(file, crop={"x": [500_180, 500_820]}, **keys))
    xr.testing.assert_equal(in_degrees.column_x, in_metres.column_x)
    assert 500_225 < in_metres.column_x.min() < 500_400 and 500_600 < in_metres.column_x.max() < 500_775
    assert in_metres.nitrogen_ledger_in[-1, 0] == pytest.approx(WRITERS[kind][1] * SIZE * 3 * 3600, rel=1e-9)


def test_currents_towards_true_east_are_turned_onto_a_polar_map(tmp_path):
    """Along its x axis, this projection runs south from the pole on the meridian of 45 E. So east is up the map."""
    dataset = outputs.z_levels(Channel(origin=2_000_000 - 250j))
    results = littoral.run(on_output(save(dataset, tmp_path / "z.nc"), mixing=0, reference_system="EPSG:3413"))
    velocity = by_layer(results, "velocity_east") + 1j * by_layer(results, "velocity_north")
    assert np.abs(velocity - 0.1j * SHEAR[:, np.newaxis]).max() < 1e-4
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx(8 * SIZE * 3 * 3600, rel=1e-3)


@pytest.mark.parametrize("kind", ["fvcom", "schism"])
def test_the_open_part_of_an_unmarked_outline_is_found_or_given(kind, tmp_path):
    file = save(WRITERS[kind][0](Channel(through=0, rise=1e-4)), tmp_path / "output.nc")
    with pytest.warns(littoral.InputWarning, match=r"does not mark.*at [56] columns: [56] around x = 5000[03]"):
        found = littoral.run(on_output(file))
    given = littoral.run(on_output(file, open_outline={"x": [500_000, 500_001], "y": [6_200_001, 6_200_499]}))
    assert not json.loads(given.warnings)
    assert 0 <= found.sizes["column"] - given.sizes["column"] <= 1  # a corner's other triangle may touch the region
    with pytest.warns(littoral.InputWarning) as caught:
        closed = littoral.run(on_output(file, open_outline=False, max_correction=2))
    assert any("without an open face gains" in str(it.message) for it in caught)
    assert entered(closed)["volume correction"] == pytest.approx(1.08 * 50 * SIZE**2, rel=1e-9)


def test_the_zone_of_schism_is_read_as_stated_with_a_warning(tmp_path):
    dataset = outputs.schism(Channel(hours=(-8, -4, 0, 4, 8, 12)))
    dataset.time.attrs = {"units": "seconds since 2021-04-01T00:00:00+08", "base_date": "2021 4 1 0.00 8.00"}
    file = save(dataset, tmp_path / "out2d_1.nc")
    with pytest.warns(littoral.InputWarning, match="add time_zone: UTC-8"):
        assert littoral.run(on_output(file)).temperature[0, 0] == pytest.approx(18)
    assert littoral.run(on_output(file, time_zone="UTC-8")).temperature[0, 0] == pytest.approx(2)


@pytest.mark.parametrize(
    ("kind", "mark", "dry"),
    [("roms", "wetdry_mask_rho", 0), ("fvcom", "wet_nodes", 0), ("schism", "dryFlagElement", 1)],
)
@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_a_bank_that_the_model_calls_dry_stops_the_stream(kind, mark, dry, tmp_path):
    channel = Channel()
    dataset, (nodes, triangles) = WRITERS[kind][0](channel), channel.mesh(True)
    axes, places = {
        "roms": (("ocean_time", "eta_rho", "xi_rho"), channel.points(True)),
        "fvcom": (("time", "node"), nodes),
        "schism": (("time", "nSCHISM_hgrid_face"), nodes[triangles].mean(axis=1)),
    }[kind]
    dataset[mark] = (axes, np.array(4 * [np.where(np.abs(places.real - 520) < 80, dry, 1 - dry)]))
    halves = {"regions": {"a": {"x": [0, 500_500]}, "b": {"x": [500_500, 1e6]}}, "fluxes": {"bank": ["a", "b"]}}
    ends = {} if kind == "roms" else {"open_outline": [{"x": [499_999, 500_001]}, {"x": [500_999, 501_001]}]}
    results = littoral.run(on_output(save(dataset, tmp_path / "output.nc"), output=halves, max_correction=10, **ends))
    assert results.flux_nitrogen_forward[-1, 0] < 0.01 * WRITERS[kind][1] * SIZE * 3 * 3600
    assert np.abs(results.nitrate - 1).max() < 1e-10


def test_layers_of_schism_may_end_on_a_slope_and_give_the_level(tmp_path):
    """Beyond 500 m the bed is a layer higher. The three above it carry a stream, and the fourth is still."""
    channel = Channel()
    dataset, is_shallow = outputs.schism(channel).drop_vars("elevation"), channel.mesh(True)[0].real > 500
    dataset["depth"][is_shallow] = 7.5
    dataset["horizontalVelX"][:, :, 1:] = [0, 0, 0.2, 0.2, 0.2]
    for name in (name for name, it in dataset.data_vars.items() if it.ndim == 3):
        dataset[name][:, is_shallow, 1] = np.nan
    results = littoral.run(on_output(save(dataset, tmp_path / "output.nc")))
    is_beyond = results.column_x.values > 500_600
    assert results.flow_correction < 1e-9 and np.abs(results.water_level).max() < 1e-9
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx((0.1 + 0.2 + 0.2) * 2.5 * 5 * SIZE * 3 * 3600)
    thickness, salinity = (by_layer(results, it)[0][:, is_beyond] for it in ("layer_thickness", "salinity"))
    np.testing.assert_allclose((thickness * salinity).sum(axis=0), 2.5 * SALINITY[:3].sum())
