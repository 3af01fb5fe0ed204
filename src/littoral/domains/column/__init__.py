"""A horizontally uniform water column. A box is a column of one layer."""
