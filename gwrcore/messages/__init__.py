"""What the numerics say: refusals, cautions, the summary, and their translation."""
