"""Explore fractals at any depth, keep bookmarks and export zoom videos."""
