"""The pictures of Mandelbrot Maker, a Go program."""
