"""What holds at each cut of a graph, and what each path needs of the potentials."""
