"""The example projects."""

from depotrcm.project.examples.building import build_example

__all__ = [
    "build_example",
]  # fmt: skip
