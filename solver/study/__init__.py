"""The typed study model, and the library that fills it."""
