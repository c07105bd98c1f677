"""The benchmarks of grouppath. Start them with bench/run."""
