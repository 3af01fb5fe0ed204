"""Comparisons with other codes, observations and exact solutions. `python -m validation` writes them up."""
