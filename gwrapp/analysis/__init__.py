"""From a `Study` to results: the choices, the session, the findings and the saved file."""
