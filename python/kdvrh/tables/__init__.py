"""Columns of numbers in files, as people, agencies and instruments write them."""

from .record import Record, read_record
from .table import Table, read_table

__all__ = ["Record", "Table", "read_record", "read_table"]
