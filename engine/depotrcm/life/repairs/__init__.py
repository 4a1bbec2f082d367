"""Items that are repaired, and not renewed."""
