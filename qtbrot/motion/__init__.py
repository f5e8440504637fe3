"""Keys, easing and camera paths: which scene shows at which time. No numba, no Qt."""
