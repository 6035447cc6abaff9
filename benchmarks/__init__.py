"""Measurements of speed, memory and calibration. Run `python -m benchmarks --help`."""
