"""Running the depot: what its checks find, what is due, and the plan."""
