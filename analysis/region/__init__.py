"""A region: many stocks, read together, screened against their goals, and updated from one file."""
