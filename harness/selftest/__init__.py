"""The harness's own power, measured on faults that are planted in the real solvers' source."""
