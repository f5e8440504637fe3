"""Turns a Field into a picture."""
