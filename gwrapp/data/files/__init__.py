"""An upload's bytes: their format, their limits, their encoding."""
