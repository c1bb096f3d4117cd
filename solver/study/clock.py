"""A time of day, which a study writes as "06:30"."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

DAY_S = 86_400
_TIME = re.compile(r"(\d{1,2})[:.](\d\d)(?::00)?")


def time_of_day(given: Any) -> str:
    """As HH:MM. A whole number is minutes, since YAML 1.1 reads an unquoted 12:30 as 750."""
    text, minutes = str(given).strip(), -1
    if isinstance(given, str) and (match := _TIME.fullmatch(text)) and int(match[2]) < 60:
        minutes = 60 * int(match[1]) + int(match[2])
    # YAML never gives 1 to 59 for a time, so such a number is probably meant as an hour.
    elif re.fullmatch(r"[0-9]{1,4}", text) and not 0 < int(text) < 60 and text == str(int(text)):
        minutes = int(text)
    if not 0 <= minutes <= DAY_S // 60:
        raise ValueError(f"“{text[:40]}” is not a time of day. Write it like 06:30.")
    return clock_text(60 * minutes)


def clock_text(seconds: float) -> str:
    hours, minutes = divmod(int(seconds % DAY_S // 60), 60)
    return f"{hours:02d}:{minutes:02d}"


def seconds_of(time: str) -> int:
    """After midnight."""
    return 3600 * int(time[:2]) + 60 * int(time[3:])


TimeOfDay = Annotated[str, BeforeValidator(time_of_day)]
