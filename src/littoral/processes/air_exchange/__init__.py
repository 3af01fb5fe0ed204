"""Oxygen and carbon dioxide across the water's surface, and the pH that follows."""

from littoral.processes.air_exchange.process import AirExchange

__all__ = ["AirExchange"]
