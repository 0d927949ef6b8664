"""Figures and tables of the goal: its chances, its history, and the ways to weigh it."""
