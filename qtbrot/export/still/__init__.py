"""Single pictures, as files and as bytes."""
