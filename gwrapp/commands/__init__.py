"""The subcommands of `gwr-explorer`."""
