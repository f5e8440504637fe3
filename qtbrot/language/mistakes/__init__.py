"""The checks behind warnings.py. Each finds one likely mistake in a text that is legal."""
