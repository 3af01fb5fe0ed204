"""Geometry, transport and the time loop. No domain knows any biology."""
