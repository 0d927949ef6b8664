"""Simulated stocks that break the product's assumptions as real weirs and fisheries do."""
