"""Lower bounds, termination and tails: measures on the graph that the upper bound was found on."""
