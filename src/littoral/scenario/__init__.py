"""The scenario file: its schema, loading, and assembly into a simulation."""
