"""The next review: adding years, and accounting for what has changed since the last one."""
