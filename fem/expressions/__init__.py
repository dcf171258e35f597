"""Arithmetic typed into a file. It is parsed against a whitelist and can never run code."""

from fem.expressions.expression import Expression, is_name, parse

__all__ = ["Expression", "is_name", "parse"]
