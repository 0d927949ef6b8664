"""A browser's field studies: their tables, their options, and sending their results to a review."""
