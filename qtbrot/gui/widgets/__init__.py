"""Small controls that know nothing of fractals."""
