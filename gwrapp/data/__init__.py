"""From uploads and a `Recipe` to a `Study`. `preparation.prepare` is the way in."""
