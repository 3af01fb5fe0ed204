"""A bay or estuary: hydrostatic flow with a free surface, on a rectilinear grid with sigma layers."""
