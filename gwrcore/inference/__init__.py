"""Tests, corrections and diagnostics."""
