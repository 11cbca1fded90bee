"""What the kernels stand on: compiling, vectors, padded bands and threads."""
