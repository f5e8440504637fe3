"""The picture, and the pointer gestures on it."""
