"""The plots of a run, as the report shows them."""
