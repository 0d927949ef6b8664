"""Work in progress, kept in SQLite.

A `workspace` turns reviews into items, and gathers one action's changes into a step. The `database` stores
each step in one transaction, or keeps it in a `backlog`. `queries` and `history` hold the SQL. Below them
are the `connection`, its `backups`, and the `recovery` of a damaged file.
"""
