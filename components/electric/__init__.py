"""The results of all-electric sizing."""
