"""Which reading is meant, where eras share a name or the cycle comes round again."""

from loaders.dates.days import year_of
from loaders.dates.value import AMBIGUOUS, Date, DateWarning

_MING = 1368
_EDO = 1596
_QING = 1616


def choose(readings: list[Date], hint: str | None) -> Date:
    """The likeliest of `readings`, with the others as its alternatives.

    If none is likelier than the rest, the date covers them all and has no year.
    """
    hinted = [date for date in readings if hint and date.resolved and date.eras[0].belongs_to(hint)]
    readings = sorted(hinted or readings, key=_unlikeliness)
    if _is_of_edo(readings[0]):
        # A slip in 天保 is far likelier than a date of the Northern Qi.
        readings = [date for date in readings if date.eras[0].is_well_known]
    best, *others = [date for date in readings if not date.warnings] or readings[:1]
    if best is not readings[0] and _lingers(readings[0]):
        others.append(readings[0])
    rivals = [date for date in others if _unlikeliness(date) == _unlikeliness(best)]
    if not others or (not rivals and _goes_without_saying(best, others)):
        return best._replace(alternatives=tuple(others))
    listed = (f"{year_of(date.first or 0)} in {date.eras[0]}" for date in (best, *others))
    warnings = (DateWarning(AMBIGUOUS, f"{best.wording}: {', '.join(listed)}"),)
    if not rivals:
        return best._replace(alternatives=tuple(others), warnings=warnings)
    days = [day for date in (best, *rivals) for day in (date.first, date.last) if day]
    alternatives = (best, *others)
    return Date(
        best.wording, None, min(days), max(days), alternatives=alternatives, warnings=warnings
    )


def _goes_without_saying(best: Date, others: list[Date]) -> bool:
    """Whether a warning would be noise: nobody takes 永樂 for the era of Goguryeo."""
    is_ming_or_later = best.eras[0].is_well_known and best.eras[0].year_one >= _MING
    return _is_of_edo(best) or (
        is_ming_or_later and not any(date.eras[0].is_well_known for date in others)
    )


def _is_of_edo(date: Date) -> bool:
    return date.eras[0].country == "Japan" and date.eras[0].year_one >= _EDO


def _lingers(date: Date) -> bool:
    """Whether it would be sound but for counting on past the end of its era."""
    era = date.eras[0]
    return len(date.warnings) == 1 and (date.year or 0) >= era.year_one + era.years


def _unlikeliness(date: Date) -> int:
    era = date.eras[0]
    if era.country == "Japan":
        return 1
    if era.is_well_known:
        return 0 if era.year_one >= _QING else 2  # 嘉慶 is seldom the Northern court's.
    return 3
