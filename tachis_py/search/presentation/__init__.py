"""From the credits that a run needs to a bound that a person would write."""
