"""The running program: dashboard, command line, runs and the study store."""
