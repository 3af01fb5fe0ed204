"""Users' files, turned into series in the engine's units."""
