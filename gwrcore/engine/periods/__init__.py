"""Several periods: the within model, and the time scale of space-time GWR."""
