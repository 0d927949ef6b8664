"""From identified blocks to tidy tables of numbers."""
