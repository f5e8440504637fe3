"""The window; no other package imports Qt. Unless it says otherwise, code is for the GUI thread."""
