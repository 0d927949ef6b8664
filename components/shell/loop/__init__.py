"""The loop of every page: a visit, its session, the screen drawn from it, and what is sent."""
