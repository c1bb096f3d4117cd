"""The cash-flow table, and the economic figures calculated from it."""
