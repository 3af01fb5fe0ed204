"""Datasets, result files and summaries."""
