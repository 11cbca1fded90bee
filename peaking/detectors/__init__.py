"""Edge detectors: grey pixels in, edges out. No I/O and no drawing."""
