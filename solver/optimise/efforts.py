"""How hard the label search works at each stage."""

from solver.optimise.search.loop import Effort

QUICK = Effort(buckets=8, tilts=3, cohorts=3)
FAIR = Effort(buckets=20, tilts=5, cohorts=6, worths=(0.9, 1.0, 1.1))
FINE = Effort(buckets=64, tilts=11, cohorts=10, worths=(0.9, 1.0, 1.1), spare=2)
# With no battery there are few labels, so every minimum time is told apart.
PLAIN = Effort(buckets=64, tilts=1, cohorts=60, spare=4, patience=2.0)
