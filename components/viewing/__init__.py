"""What figures, tables and sentences are made from: a view of a study, and the words for its numbers."""
