"""Each file here is one control strategy, found by its `STRATEGY` and named as the file is."""
