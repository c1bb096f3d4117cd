"""The Pyomo model, solved by HiGHS in a child process. `jobs` and `worker` are the way in."""
