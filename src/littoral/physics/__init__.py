"""Sun, density, air-sea exchange, turbulence and their solvers."""
