"""The shape of the bed on a rectilinear grid: `loading.load_bed` turns `settings.Bathymetry` into a `grid.Bed`."""
