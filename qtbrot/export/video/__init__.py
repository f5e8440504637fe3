"""Timelines as video files."""
