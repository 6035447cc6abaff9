"""The kinds of map that fits offer. Each module here lists its own in `KINDS`, and is found by being here."""
