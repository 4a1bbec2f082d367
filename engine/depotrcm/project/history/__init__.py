"""The vehicles, and every fact about them."""
