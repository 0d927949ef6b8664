"""Figures and tables from the daily counts to the run and the brood table."""
