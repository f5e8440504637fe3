"""Rendering a video on a Dask cluster."""
