"""The section of a report that shows where the solid waste of farms lands."""

import xarray as xr

from littoral.results.footprints import deposits, footprint_notes
from littoral.results.report.page import Section, picture
from littoral.results.wording import show_amount


def footprint_section(results: xr.Dataset) -> Section:
    pictures = []
    for deposit in deposits(results):
        from littoral.results.plots.footprint import draw_footprint  # whose geometry is slow to import

        peak = show_amount(float(deposit.variable("peak_solids")), "g/m²/year")
        caption = f"The peak is {peak}, and {100 * deposit.share('off_map'):.1f} % of the waste leaves the map."
        pictures.append(
            picture(draw_footprint(deposit), f"footprint of {deposit.farm}{deposit.remark}", caption, "png")
        )
    return Section("The footprint on the bed", " ".join(footprint_notes(results)), pictures=pictures)
