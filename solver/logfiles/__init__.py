"""From a log file to named signals: formats, dialects, clocks and units."""
