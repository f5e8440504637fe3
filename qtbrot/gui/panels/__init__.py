"""The dockable panels for fractal, location, colour and bookmarks."""
