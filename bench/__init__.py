"""Benchmarks of Infimum beside other solvers. Run them from the project's root: `python -m bench.compare`."""
