import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import at_start, example_process

import littoral
from littoral import InputError, InputWarning

AUTUMN = {"season": "Autumn"}


@pytest.fixture
def trossulus(reference_data):
    return reference_data / "mussels" / "b_trossulus_individuals.csv"


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_reference_regressions(reference_data, trossulus):
    edulis = reference_data / "mussels" / "b_edulis_length_weight.csv"
    fits = as_printed(littoral.fit_length_weight(edulis, "shell_length", "wet_weight", by="source"))
    fits += as_printed(littoral.fit_length_weight(trossulus, "length_final_mm", "tissue_dry_g", where=AUTUMN))
    assert fits == ["60 2.8142e-03 1.79098 0.5807", "38 3.5348e-05 3.00473 0.9790", "43 6.4966e-06 3.10913 0.5683"]


def as_printed(fit):
    rows = zip(*(fit[name].values for name in ("count", "a", "b", "r_squared")), strict=True)
    return ["{} {:.4e} {:.5f} {:.4f}".format(*row) for row in rows]


def test_reference_analysis_of_variance(trossulus):
    pytest.importorskip("statsmodels")
    with pytest.warns(InputWarning, match="2 of 45 rows lack a value"):
        found = littoral.compare_groups(
            trossulus, "length_final_mm", "byssus_cut", minus="length_initial_mm", where=AUTUMN
        )
    assert found["count"].values.tolist() == [15, 15, 13]
    np.testing.assert_allclose(found["mean"], [0.94, 2.14, 1.3077], atol=5e-5)
    assert (found.degrees_of_freedom.item(), found.residual_degrees_of_freedom.item()) == (2, 40)
    assert found.f_ratio.item() == pytest.approx(6.30675, abs=5e-6)
    assert found.p_value.item() == pytest.approx(0.004162, abs=5e-7)
    np.testing.assert_allclose(found.pair_p_value, [0.003500, 0.565256, 0.064218], atol=5e-7)


def test_counts_stand_for_repeated_rows(tmp_path):
    pytest.importorskip("statsmodels")
    rows = pd.DataFrame({"depth": [2, 2, 10, 10, 4, 4], "size": [20, 23, 18, 19, 21, 25], "n": [3, 2, 4, 1, 2, 2]})
    rows.to_csv(tmp_path / "sizes.csv", index=False)
    found = littoral.compare_groups(tmp_path / "sizes.csv", "size", "depth", count="n", output=tmp_path)
    groups = [np.repeat(it["size"], it.n) for _, it in rows.groupby("depth")]
    assert found.level_name.values.tolist() == ["2", "4", "10"]
    assert found.f_ratio.item() == pytest.approx(stats.f_oneway(*groups).statistic)
    np.testing.assert_allclose(found.pair_p_value, stats.tukey_hsd(*groups).pvalue[np.triu_indices(3, 1)])


def test_the_date_as_a_further_factor_removes_what_it_confounds(tmp_path):
    """The deep rope was mostly sampled late, when all mussels were 10 mm longer; in truth it is 2 mm behind."""
    pytest.importorskip("statsmodels")
    cells = [("top", "2021-05-01", 30, 4), ("top", "2021-09-01", 40, 1), ("deep", "2021-05-01", 28, 1)]
    cells += [("deep", "2021-09-01", 38, 4)]
    lines = [f"{rope},{date},{mean + error},{date[5:7]}" for rope, date, mean, n in cells for error in (-1, 1) * n]
    path = tmp_path / "ropes.csv"
    path.write_text("\n".join(["rope,date,length (mm),visit", *lines]))
    assert littoral.compare_groups(path, "length", "rope").difference.item() == pytest.approx(4)
    np.testing.assert_allclose(littoral.compare_groups(path, "length", ["rope", "date"]).difference, [-2, -10])
    with pytest.raises(InputError, match="cannot be separated"):
        littoral.compare_groups(path, "length", ["date", "visit"])


def test_biomass_per_metre(tmp_path, command):
    path = tmp_path / "rope.csv"
    path.write_text("line,piece,length (cm),n\n=A,1,2,50\n=A,1,4,25\n=A,2,3,100\n")
    arguments = ["--length", "length", "--allometry", "1e-4", "3", "--count", "n", "--sample", "piece", "--by", "line"]
    assert command("samples", "biomass", path, "--rope", "20 cm", *arguments)[0] == 0
    row = pd.read_csv(tmp_path / "rope-samples" / "biomass.csv").iloc[0]
    # The pieces hold 200 and 270 g; Student's t for one degree of freedom is 12.706.
    assert row.tolist() == pytest.approx(
        ["'=A", 2, 437.5, 1.175, 1.175 - 12.706 * 0.175, 1.175 + 12.706 * 0.175], abs=1e-4
    )


def test_a_weight_of_zero_is_refused_with_its_line(tmp_path):
    (tmp_path / "shells.csv").write_text("length,weight\n10,1\n20,0\n30,9\n")
    with pytest.raises(InputError, match="line 3"):
        littoral.fit_length_weight(tmp_path / "shells.csv", "length", "weight")


def bakshi(surface, light, warmth):
    """The published surfaces, each as a share of its peak."""
    if surface == "respiration":
        top = 0.08 * 1.03 ** (warmth - 20)
        return top * (1 - np.exp(-0.00095 * warmth / (warmth + 1.4) * light / top)) / 0.1246
    top, slope = (
        0.34 * warmth / (warmth + 3.1),
        0.55 * (1 - np.exp(-0.001 * warmth / 0.55)) * np.exp(-0.048 * warmth / 0.55),
    )
    return top * (1 - np.exp(-slope * light / top)) * np.exp(-1e-17 * warmth**9.3 * light / top) / 0.28778


@pytest.mark.parametrize(("surface", "size"), [("photosynthesis", 0.29), ("respiration", 40.0)])
def test_the_platt_fit_recovers_the_published_surface_for_cladophora(tmp_path, surface, size):
    light, warmth = (
        it.ravel() for it in np.meshgrid([10, 25, 75, 150, 300, 600, 1200], [1, 5, 10, 15, 20, 25, 30, 35])
    )
    rates = size * (bakshi(surface, light, warmth) + np.random.default_rng(0).normal(0, 0.01, len(light)))
    pd.DataFrame({"I (umol/m2/s)": light, "T (degC)": warmth, "rate": rates}).to_csv(tmp_path / "lab.csv", index=False)
    fit = littoral.fit_platt(tmp_path / "lab.csv", "I", "T", "rate", surface=surface, output=tmp_path)
    assert np.abs(fit.response - bakshi(surface, fit.light, fit.temperature)).max() < 0.03
    water = {"par": "100 umol/m2/s", "temperature": "10 degC", "phosphate": "0.01 g/m3"}
    published, fitted = (
        at_start(example_process("cladophora", **it), **water) for it in ({}, json.loads(fit.parameters))
    )
    assert float(fitted.it_net_growth) == pytest.approx(float(published.it_net_growth), rel=0.03)
    assert float(fitted.it_net_growth) != float(published.it_net_growth)


def test_a_filter_among_the_reading_options_holds(tmp_path):
    (tmp_path / "shells.csv").write_text("bay,length,weight\nA,1,1\nA,2,8\nA,3,27\nB,4,1\n")
    fit = littoral.fit_length_weight(tmp_path / "shells.csv", "length", "weight", reading={"where": {"bay": "A"}})
    assert fit.b.item() == pytest.approx(3)
