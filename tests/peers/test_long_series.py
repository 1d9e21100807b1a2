"""Breaks, trends and seasons: beside pyccd's dates and SciPy, and on planted answers."""
import datetime
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from support import files, long_series
from support.long_series import BANDS, decimal_year, every
from support.sidecar import refusal, run, warning

PYCCDS_BREAKS = ["1993-06-17", "2003-07-23", "2010-03-28", "2013-05-23"]


def breaks_in_report(image):
    run("find-breaks", input=image, output="breaks.tif", report="breaks.html")
    listed = re.search(r"breaks?, on ([^<]*)", Path("breaks.html").read_text(encoding="utf-8"))[1]
    return np.array(re.findall(r"\d{4}-\d\d-\d\d", listed), "datetime64[D]")


def test_the_fire_is_dated_within_16_days(data):
    found = breaks_in_report(long_series.real_pixel(data, "hls_fire"))
    assert len(found) == 1 and abs(found[0] - np.datetime64("2024-03-22")) <= 16
    date, size, last, number = files.read("breaks.tif").ravel()
    assert date == last == pytest.approx(decimal_year(found[0].item()), abs=1e-3) and number == 1

    # In the table, the burn moves the near infrared and the two shortwave bands by about 850, 200 and 800.
    assert 1000 < size < 1600


@pytest.mark.parametrize("matched", [2, pytest.param(3, marks=pytest.mark.xfail(reason="the slow flood from 2010 is dated in 2011"))])
def test_pyccds_breaks_are_found_within_two_months(data, matched):
    found = breaks_in_report(long_series.real_pixel(data, "landsat_four_breaks"))
    assert sum(np.abs(found - np.datetime64(day)).min() <= 61 for day in PYCCDS_BREAKS) >= matched


@pytest.mark.parametrize("bands", [1, 6])
def test_steps_of_three_deviations_are_found_and_stable_pixels_are_left_alone(bands):
    dates = every(16, years=20)
    values = long_series.stable(dates, (25, 40), bands)
    run("find-breaks", input=long_series.write("stable.tif", values, dates, BANDS[:bands]), output="o.tif")
    assert (files.read("o.tif")[3] > 0).mean() <= 0.02

    is_after = np.arange(len(dates))[:, None, None] >= np.random.default_rng(1).integers(23, len(dates) - 23, (25, 40))
    stepped = long_series.write("steps.tif", values - 3 * is_after[:, None], dates, BANDS[:bands])
    result = run("find-breaks", input=stepped, output="o.tif", change="change.tif")
    date, _, _, number = files.read("o.tif")
    is_clear, years = np.isfinite(values[:, 0]), np.array([decimal_year(day) for day in dates])[:, None, None]
    observations_off = (is_clear & (years < date - 1e-3)).sum(axis=0) - (is_clear & ~is_after).sum(axis=0)
    assert ((number > 0) & (np.abs(observations_off) <= 3)).mean() >= 0.9
    assert np.nanmedian(files.read("change.tif")) == pytest.approx(-3, abs=0.3)
    assert result["years"][10] == {"year": 2011, "pixels": (date // 1 == 2011).sum(), "hectares": pytest.approx(
        0.01 * (date // 1 == 2011).sum(), rel=0.01)}


def test_yearly_values_are_warned_of_since_a_late_change_cannot_be_confirmed():
    dates = [datetime.date(year, 7, 1) for year in range(2001, 2021)]
    image = long_series.write("years.tif", np.random.default_rng(0).normal(0.8, 0.02, (20, 2, 2)), dates)
    assert warning(run("find-breaks", input=image, output="o.tif"), "A change after 2013-07-01 is not found")


@pytest.mark.parametrize("tool", ["find-breaks", "seasons"])
def test_a_cloudy_series_without_its_masks_is_warned_of(data, tool):
    assert warning(run(tool, input=data / "sentinel2-slovenia/ndvi_series.tif", output="o.tif"), "No clouds were masked")


def test_a_slow_decline_is_a_trend_and_no_break():
    dates = every(16, years=20)
    values = long_series.stable(dates, (10, 20)) - np.linspace(0, 8, len(dates))[:, None, None, None]
    image = long_series.write("decline.tif", values, dates)
    assert run("find-breaks", input=image, output="o.tif")["changed_pixels"] <= 4
    assert run("trend", input=image, output="o.tif")["trends"][1]["pixels"] == 200
    assert np.median(files.read("o.tif")[0]) == pytest.approx(-8 / 20, rel=0.03)


def test_snow_and_thermal_bands_make_no_break():
    dates = every(16, years=8)
    values = long_series.stable(dates, (2, 2), bands=2, missed=0)
    is_snowy = np.array([datetime.date(2005, 10, 1) < date < datetime.date(2006, 5, 1) for date in dates])[:, None, None, None]
    flags = np.broadcast_to(3 * is_snowy, (len(dates), 1, 2, 2))
    image = long_series.write("snow.tif", np.concatenate([values + 40 * is_snowy, flags], axis=1), dates, ["red", "nir", "Fmask"])
    assert run("find-breaks", input=image, output="o.tif")["changed_pixels"] == 0
    assert run("find-breaks", input=image, cloud_values=[2, 4], output="o.tif")["changed_pixels"] == 4


@pytest.mark.parametrize("tool, needed", [
    ("find-breaks", "18 dates over a year and a half"), ("trend", "3 years"), ("seasons", "8 dates over 150 days")])
def test_a_short_series_is_refused_and_a_pixel_seen_too_seldom_is_counted(tool, needed):
    dates = every(16, years=4)
    values = long_series.stable(dates, (1, 3), missed=0)
    assert refusal(tool, input=long_series.write("short.tif", values[:7], dates[:7]), output="o.tif").endswith(f"give at least {needed}.")

    values[5:, 0, 0, 1], values[:, 0, 0, 2] = np.nan, np.nan
    result = run(tool, input=long_series.write("gaps.tif", values, dates), output="o.tif", report="r.html")
    assert (result["analysed_pixels"], result["too_few_pixels"], result["nodata_pixels"]) == (1, 1, 2)
    assert warning(result, "1 pixel is nodata") and np.isnan(files.read("o.tif")[:, 0, 1:]).all()


@pytest.mark.parametrize("years", [5, 20, 40])
def test_yearly_trends_equal_scipys(years):
    """The second row has ties, and the third gaps."""
    random = np.random.default_rng(years)
    values = np.float32(random.normal(0, 1, (years, 3, 10)) + np.arange(years)[:, None, None] * np.linspace(-0.2, 0.2, 10))
    values[:, 1] = values[:, 1].round()
    values[1::3, 2] = np.nan
    run("trend", input=long_series.write("years.tif", values, [datetime.date(1985 + year, 1, 1) for year in range(years)]), output="o.tif")
    for row, column in np.ndindex(3, 10):
        seen = np.flatnonzero(np.isfinite(values[:, row, column]))
        slope, p = files.read("o.tif")[:, row, column]
        assert slope == pytest.approx(stats.theilslopes(values[seen, row, column], seen)[0], abs=1e-6)
        assert p == pytest.approx(np.nan_to_num(stats.kendalltau(seen, values[seen, row, column])[1], nan=1), rel=1e-5)


def test_monthly_trends_equal_scipys_seasonal_ones():
    random = np.random.default_rng(0)
    months = np.arange(15 * 12)[:, None, None]
    values = np.float32(5 * np.sin(months * np.pi / 6) + months * np.linspace(0, 0.01, 6) + random.normal(size=(len(months), 1, 6)))
    dates = [datetime.date(2001 + month // 12, 1 + month % 12, 15) for month in range(len(months))]
    assert run("trend", input=long_series.write("months.tif", values, dates), output="o.tif")["seasonal"]
    for column, (slope, p) in enumerate(files.read("o.tif")[:, 0].T):
        by_month = np.float64(values[:, 0, column]).reshape(15, 12)
        assert slope == pytest.approx(stats.mstats.sen_seasonal_slopes(by_month)[1], abs=1e-4)

        # SciPy takes 1 off the score before it divides, which is a continuity correction.
        theirs = stats.mstats.kendalltau_seasonal(by_month)
        assert stats.norm.isf(p / 2) == pytest.approx(stats.norm.isf(theirs["global p-value (dep)"] / 2), abs=0.03)


def test_wet_and_dry_years_are_no_trend():
    random = np.random.default_rng(0)
    values = random.normal(size=(15, 20, 50)).repeat(12, axis=0) + random.normal(0, 0.5, (180, 20, 50))
    dates = [datetime.date(2001 + month // 12, 1 + month % 12, 15) for month in range(180)]
    run("trend", input=long_series.write("months.tif", values, dates), output="o.tif")
    assert (files.read("o.tif")[1] < 0.05).mean() < 0.07


def test_an_index_of_several_bands_gives_the_trend_of_that_index():
    dates = every(30, years=5)
    bands = np.random.default_rng(0).uniform(0.1, 0.5, (len(dates), 3, 2, 3))
    is_cloud = np.random.default_rng(1).random((len(dates), 1, 2, 3)) < 0.2
    scenes = long_series.write("bands.tif", np.concatenate([bands, 4 + 5 * is_cloud], axis=1), dates, ["green", "red", "nir", "SCL"])
    green, red, nir = np.where(is_cloud, np.nan, bands).transpose(1, 0, 2, 3)
    for index, values in ((None, (nir - red) / (nir + red)), ("NDWI", (green - nir) / (green + nir))):
        run("trend", input=scenes, index=index, cloud_margin=0, output="of bands.tif")
        run("trend", input=long_series.write("index.tif", values, dates), output="of index.tif")
        np.testing.assert_allclose(files.read("of bands.tif"), files.read("of index.tif"), atol=1e-5)


def planted(dates, seasons):
    """Each season is a bell with a peak and a half-width in days, so it passes half its amplitude at their sum and difference."""
    days = np.array([(date - datetime.date(2001, 12, 31)).days for date in dates])[:, None, None]
    bells = sum(0.5 ** (((days - peak - 365 * year) / width) ** 2) for peak, width in seasons for year in range(-2, 4))
    random = np.random.default_rng(0)
    values = 0.2 + 0.6 * bells + random.normal(0, 0.015, (len(dates), 10, 20))
    values[random.random(values.shape) < 0.02] = 0.05
    return np.where(random.random(values.shape) < 0.2, np.nan, values)


@pytest.mark.parametrize("seasons", [[(200, 45)], [(20, 50)], [(340, 40)], [(70, 30), (230, 35)]], ids=str)
def test_planted_seasons_come_back_within_five_days(seasons):
    dates = every(8, years=3)
    run("seasons", input=long_series.write("ndvi.tif", planted(dates, seasons), dates), output="o.tif", report="r.html")
    found = dict(zip((band.GetDescription() for band in files.bands("o.tif")), files.read("o.tif")))
    for rank, (peak, width) in zip(("", "second "), seasons):
        for measure, day in {"start": peak - width, "peak": peak, "end": peak + width}.items():
            assert (np.abs(found[f"{rank}{measure} 2002"] - day) <= 5).mean() >= 0.9, measure
        assert np.nanmedian(found[f"{rank}length 2002"]) == pytest.approx(2 * width, abs=5)
        assert np.nanmedian(found[f"{rank}amplitude 2002"]) == pytest.approx(0.6, abs=0.04)
    assert np.isfinite(found["second peak 2002"]).mean() == pytest.approx(len(seasons) - 1, abs=0.03)


def test_peaks_at_new_year_are_warned_of_until_the_year_begins_elsewhere():
    dates = every(8, years=3)
    image = long_series.write("ndvi.tif", planted(dates, [(1, 45)]), dates)
    assert warning(run("seasons", input=image, output="o.tif"), "'season-start'")
    masks = long_series.write("masks.tif", np.zeros((len(dates), 10, 20)), dates, ["cloud"])
    assert not run("seasons", input=image, cloud_masks=masks, season_start="07-01", output="o.tif")["warnings"]


def test_a_lower_threshold_gives_a_longer_season_and_noise_gives_none():
    dates = every(8, years=3)
    result = run("seasons", input=long_series.write("ndvi.tif", planted(dates, [(200, 45)]), dates), threshold=1 / 16, output="o.tif")
    assert result["years"][1]["length"] == pytest.approx(4 * 45, abs=15)
    noise = np.random.default_rng(0).normal(0.8, 0.02, (len(dates), 10, 20))
    assert run("seasons", input=long_series.write("forest.tif", noise, dates), output="o.tif")["years"][1]["pixels"] <= 4


def test_seasons_as_features_tell_one_crop_from_two_and_from_forest():
    dates = every(8, years=1, first=datetime.date(2002, 1, 1))
    forest = np.random.default_rng(0).normal(0.8, 0.015, (len(dates), 10, 20))
    values = np.concatenate([planted(dates, [(200, 45)]), planted(dates, [(90, 30), (250, 35)]), forest], axis=1)
    image = long_series.write("ndvi.tif", values, dates)
    run("define-features", input=image, statistics=["season-start", "season-count"], output="set.srsfeatures")
    run("compute-features", input=image, features="set.srsfeatures", output="o.tif")
    start, count = files.read("o.tif")[-2:]
    assert [np.median(part) for part in np.split(count, 3)] == [1, 2, 0]

    # Like the date of the peak, it counts from the first date.
    assert np.median(start[:10]) == pytest.approx(200 - 45 - 1, abs=2) and np.isfinite(start).all()
