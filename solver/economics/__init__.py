"""Money: one cash-flow table, and every figure that is read from it."""
