"""Load profiles at even time steps, from a log's signals or from activities."""
