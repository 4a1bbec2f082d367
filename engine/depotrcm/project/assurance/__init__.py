"""Whether each interval can be defended: its evidence, its review, and issuing it."""
