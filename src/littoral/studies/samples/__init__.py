"""Statistics of field samples and laboratory rates."""
