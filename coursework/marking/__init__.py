"""Mark a class's notebooks. A mark is right, or it is left empty with the reason."""
