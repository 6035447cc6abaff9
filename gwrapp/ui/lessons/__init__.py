"""The lessons of the Learn page. They leave the user's own analysis alone."""
