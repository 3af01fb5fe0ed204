"""Quantities and units, process declarations, the reaction step and the ledger."""
