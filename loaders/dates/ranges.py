"""One date from several: the ends of a range, or one time in two reckonings."""

from collections.abc import Sequence

from loaders.dates.days import Span, gregorian_years, year_of
from loaders.dates.value import AMBIGUOUS, CONTRADICTION, IMPOSSIBLE, Date, DateWarning

_FOREVER = Span(0, 10**7)


def reconcile(era_date: Date, western: Date) -> Date:
    """One date from two columns that should give the same time, as if written 寛政7年（1795）.

    Where they differ, the days are those of `era_date`, and `contradicted_by` has the other. But
    an era date that is impossible gives way.
    """
    if not western.resolved:
        return era_date if era_date.wording else western
    if not era_date.wording or era_date.wording == western.wording:
        return western
    wording = f"{era_date.wording}（{western.wording}）"
    date = same_time(era_date._replace(wording=wording), western)
    qualifiers = era_date.qualifiers | western.qualifiers
    return date._replace(wording=wording, qualifiers=qualifiers)


def same_time(eastern: Date, western: Date) -> Date:
    if not eastern.resolved:
        return western._replace(eras=eastern.eras, warnings=eastern.warnings + western.warnings)
    if eastern.alternatives:
        # The Western year tells which era is meant.
        warnings = tuple(each for each in eastern.warnings if each.message != AMBIGUOUS)
        readings = [eastern] * bool(eastern.eras) + list(eastern.alternatives)
        if meant := next((each for each in readings if _agree(each, western)), None):
            eastern = meant._replace(wording=eastern.wording, alternatives=(), warnings=warnings)
    if not _agree(eastern, western):
        if any(each.message == IMPOSSIBLE for each in eastern.warnings):
            # The slip is in the era date, as in 弘文3(1846) for 弘化3.
            return western._replace(warnings=eastern.warnings + western.warnings)
        stated = western._replace(wording=_years(western), qualifiers=frozenset(), warnings=())
        detail = f"{eastern.wording}: {_years(eastern)} against {stated.wording}"
        warnings = (*eastern.warnings, DateWarning(CONTRADICTION, detail))
        return eastern._replace(contradicted_by=stated, warnings=warnings)
    warnings = eastern.warnings + western.warnings
    is_counted = eastern.year is not None and (eastern.unit != "year" or western.unit != "day")
    shared = _span(eastern).overlap(_span(western))
    if is_counted or not shared or (shared == _span(eastern)):
        return eastern._replace(warnings=warnings)
    if western.year is not None:
        return western._replace(eras=eastern.eras, warnings=warnings)
    first, last = (None if day in _FOREVER else day for day in shared)
    return eastern._replace(first=first, last=last, unit=None, warnings=warnings)


def envelope(dates: Sequence[Date]) -> Date:
    """From the first day of any of `dates` to the last."""
    warnings = tuple(dict.fromkeys(each for date in dates for each in date.warnings))
    resolved = [date for date in dates if date.resolved]
    if len(resolved) < 2:
        return (resolved or dates)[0]._replace(warnings=warnings)
    # In "after 1400, before 1450" each date closes the other's open end.
    firsts = [date.first for date in resolved if date.first is not None]
    lasts = [date.last for date in resolved if date.last is not None]
    years = {date.year for date in resolved}
    return Date(
        resolved[0].wording,
        years.pop() if len(years) == 1 else None,
        min(firsts + lasts) if firsts else None,
        max(firsts + lasts) if lasts else None,
        tuple(dict.fromkeys(era for date in resolved for era in date.eras)),
        contradicted_by=next(filter(None, (date.contradicted_by for date in resolved)), None),
        warnings=warnings,
    )


def _agree(eastern: Date, western: Date) -> bool:
    if eastern.year is not None and western.year is not None:
        if eastern.year == western.year:
            return True
        # A lunisolar year runs into the next January, but a bare year is equated with that one
        # only where the era itself began then, as 安政 did.
        if eastern.unit == "year" and western.unit == "year":
            began = [era.days.first for era in eastern.eras if era.year_one == eastern.year]
            return western.year in map(year_of, began)
    days = _span(eastern)
    if eastern.year is None and eastern.eras and eastern.first:
        days = Span(
            min(days.first, gregorian_years(*(eastern.eras[0].year_one,) * 2).first), days.last
        )
    return days.overlap(_span(western)) is not None


def _span(date: Date) -> Span:
    return Span(date.first or _FOREVER.first, date.last or _FOREVER.last)


def _years(date: Date) -> str:
    if date.year is not None:
        return str(date.year)
    return "-".join("" if day is None else str(year_of(day)) for day in (date.first, date.last))
