"""The former home of `container` and `values`."""

from jkunit.data.container import as_container
from jkunit.data.values import check_not_infinite, read_columns, to_floats

__all__ = ["as_container", "check_not_infinite", "read_columns", "to_floats"]
