"""Templates for the cost still to come at each cut, and their solution by linear programming."""
