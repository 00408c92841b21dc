"""The Python side of ltve: plots, the synthetic ocean, and support for the make rules."""
