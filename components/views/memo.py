"""A cache with weak references, so that it does not keep a result in memory."""

import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

Value = TypeVar("Value")


def remembered(size: int) -> Callable[[Callable[..., Value]], Callable[..., Value]]:
    """Keep the last `size` answers for each first argument, for as long as that lives."""

    def decorate(function: Callable[..., Value]) -> Callable[..., Value]:
        kept: WeakKeyDictionary[Any, tuple[threading.Lock, dict[Hashable, Value]]]
        kept = WeakKeyDictionary()

        @wraps(function)
        def call(owner: Any, *arguments: Hashable) -> Value:
            lock, answers = kept.setdefault(owner, (threading.Lock(), {}))
            with lock:
                known = arguments in answers
                answer = answers.pop(arguments) if known else function(owner, *arguments)
                answers[arguments] = answer
                if len(answers) > size:
                    del answers[next(iter(answers))]
                return answer

        return call

    return decorate
