"""The MILP: built with Pyomo, solved by HiGHS."""
