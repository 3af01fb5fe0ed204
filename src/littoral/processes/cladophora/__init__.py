"""The Great Lakes Cladophora Model, version 3, with the layered canopy of Bakshi (2018)."""

from littoral.processes.cladophora.process import Cladophora

__all__ = ["Cladophora"]
