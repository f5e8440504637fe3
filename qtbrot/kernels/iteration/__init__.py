"""What all iteration shares, and the kernels that work in plain doubles."""
