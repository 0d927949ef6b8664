"""The methods in paragraphs, which say what this review really did."""
