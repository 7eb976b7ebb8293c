"""Chooses what a coarse translation follows: the program slice that the cost depends on."""
