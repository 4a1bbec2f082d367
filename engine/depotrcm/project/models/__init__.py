"""The life and wear models that the facts support."""
