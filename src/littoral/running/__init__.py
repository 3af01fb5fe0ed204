"""Drives a simulation into memory or into a results folder."""
