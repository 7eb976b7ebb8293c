"""What is tried for a function, in which order, and what its user is told."""
