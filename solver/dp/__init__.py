"""Dynamic programming over configurations and stored energy, for one size of battery."""
