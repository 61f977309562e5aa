"""From intensities to the signal: one file for each step."""
