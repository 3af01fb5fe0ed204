"""The estuary model of Trancoso (2002): plankton and nutrient cycles, weed on the bed, and cohesive sediment."""

from littoral.processes.estuary.macroalgae import BenthicMacroalgae
from littoral.processes.estuary.plankton import EstuarinePlankton
from littoral.processes.estuary.sediment import CohesiveSediment

__all__ = ["BenthicMacroalgae", "CohesiveSediment", "EstuarinePlankton"]
