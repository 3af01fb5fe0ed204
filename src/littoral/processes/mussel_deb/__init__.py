"""A blue mussel with a dynamic energy budget, for harvest forecasts."""

from littoral.processes.mussel_deb.process import MusselDeb

__all__ = ["MusselDeb"]
