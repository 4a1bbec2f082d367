"""The charts of lives, fits and cautions."""
