"""A lower bound on lifetime cost, by dynamic programming and branch and bound."""
