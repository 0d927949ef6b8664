"""What outlasts a request: the store, the sampler's worker, and background jobs."""
