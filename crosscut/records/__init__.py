"""What Crosscut stores: one record to a JSON file, each with its kind and its format number."""

from crosscut.records.base import Record, as_json, load, save

__all__ = ["Record", "as_json", "load", "save"]
