"""Live video from the network or from a pipe."""
