"""Weighing a goal before it is adopted: its risks, its yields, a trial, and what other methods give."""
