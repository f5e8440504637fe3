"""The language of lanes in which kernels are written."""
