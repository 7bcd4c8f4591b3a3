"""Columns of numbers in text files, as people and instruments write them."""

from .table import Table, read_table

__all__ = ["Table", "read_table"]
