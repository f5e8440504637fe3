"""Finding the beats, bars and levels of a sound file."""
