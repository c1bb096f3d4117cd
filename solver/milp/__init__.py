"""The sizing problem as one mixed-integer linear program. `solve` has the public functions."""
