"""The bootstrap: its shared machinery, one file for each kind of model, and the verdict drawn from it."""
