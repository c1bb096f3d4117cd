"""The business case as it is seen: money figures, cash-flow plots, sensitivity, comparisons."""
