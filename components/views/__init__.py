"""Numbers prepared for display. No other part of `components` calls the solver."""
