"""Runs: the queue, the cache and the processes that solve."""
