"""What a cell or a column name means: numbers, dates, units and words."""
