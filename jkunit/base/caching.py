"""Values that are computed on first use.

functools.cached_property will not do: before Python 3.12 it holds one lock for all
instances of a class, so threads that fit different series would take turns.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

from jkunit.base.progress import replications_bar

Value = TypeVar("Value")
Method = TypeVar("Method", bound=Callable[..., Any])


class derived(Generic[Value]):
    """A cached property that is not saved, and that remove_data() discards."""

    cache = "_derived"

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute = compute
        self.name = compute.__name__
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return cast(Value, self)
        cache = instance.__dict__.setdefault(self.cache, {})
        if self.name not in cache:
            cache[self.name] = self.compute(instance)
        return cache[self.name]


def _under_one_bar(method: Method) -> Method:
    """Stored values are the simulated ones, and a search simulates many times."""

    @wraps(method)
    def compute(*arguments: Any) -> Any:
        with replications_bar():
            return method(*arguments)

    return cast(Method, compute)


class stored(derived[Value]):
    """A cached property that save() and remove_data() compute first, and keep."""

    cache = "_stored"

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        super().__init__(_under_one_bar(compute))


def stored_call(method: Method) -> Method:
    """Like `stored`, for a method of positional arguments, such as alpha."""

    compute = _under_one_bar(method)

    @wraps(method)
    def remember(self: Any, *arguments: Any) -> Any:
        cache = self.__dict__.setdefault(stored.cache, {})
        key = (method.__name__, *arguments)
        if key not in cache:
            cache[key] = compute(self, *arguments)
        return cache[key]

    return cast(Method, remember)
