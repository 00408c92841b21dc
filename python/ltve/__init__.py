"""The Python side of ltve: plots."""
