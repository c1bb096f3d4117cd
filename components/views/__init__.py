"""Numbers prepared for display. Other parts of `components` use only the solver's data types."""
