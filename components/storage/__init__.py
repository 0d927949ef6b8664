"""Work in progress, kept in SQLite.

`library` turns reviews into rows, and `database` gets them stored: `queries` holds the SQL, `changes` a
review's writes, and `backlog` those that must wait. Below them are the `connection`, and its `recovery`.
"""
