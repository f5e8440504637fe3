"""Computing a reference orbit in arbitrary precision."""
