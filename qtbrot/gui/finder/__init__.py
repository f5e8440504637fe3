"""Places that are found from a click: minibrots, morphs and endless zooms."""
