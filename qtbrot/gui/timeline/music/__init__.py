"""Cutting a film to its soundtrack: beats, markers and pulses."""
