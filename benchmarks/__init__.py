"""Speed, memory and quality, each beside a baseline. docs/benchmarks.md has the results."""
