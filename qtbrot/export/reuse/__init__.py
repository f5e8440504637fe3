"""Making frames from samples that are computed once and kept. See docs/theory.md."""
