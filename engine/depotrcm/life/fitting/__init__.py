"""From lives to the model that suits them best."""
