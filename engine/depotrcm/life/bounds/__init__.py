"""How uncertain a fit is, and what may be relied on."""
