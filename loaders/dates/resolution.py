"""Turns one phrase into days: which era, which year of it, and which part of that year."""

import math
from dataclasses import replace

from loaders.dates.ambiguity import choose
from loaders.dates.calendars import GREGORIAN, Calendar, cycle_of_day, cycle_of_year
from loaders.dates.days import Span, gregorian_years
from loaders.dates.eras import Era, eras_by_name
from loaders.dates.phrases import Phrase
from loaders.dates.value import IMPOSSIBLE, PARTLY_READ, Date, DateWarning, Unit

# News of a change of era travelled slowly, and calendars were printed ahead.
_YEARS_AN_ERA_LINGERS = 10


def resolve(phrase: Phrase, wording: str, after: Date | None, hint: str | None) -> Date:
    """`after` supplies what 同, a bare year or a bare month leaves out."""
    if phrase.years:
        return _western(phrase, wording)
    if phrase.era:
        eras = [era for era in eras_by_name()[phrase.era] if phrase.realm in ("", *era.realms)]
        return choose([date for era in eras for date in _in_era(phrase, wording, era)], hint)
    if not after:
        return Date(wording)
    if phrase.year is None and after.year is not None and _fits(phrase, after.year):
        calendar = after.eras[-1].calendar if after.eras else GREGORIAN
        if phrase.month is None and (phrase.same_month or phrase.days):
            phrase = replace(phrase, month=_month_of(after, calendar))
        return _in_year(phrase, wording, calendar, after.year)._replace(eras=after.eras[-1:])
    if after.eras and (phrase.year is not None or (phrase.same and phrase.cycle)):
        return choose(_in_era(phrase, wording, after.eras[-1]), None)
    return Date(wording)


def _month_of(date: Date, calendar: Calendar) -> int | None:
    assert date.year is not None
    for month, (first, last) in calendar.months(date.year).items():
        if first <= (date.first or 0) and (date.last or math.inf) <= last:
            return month
    return None


def _western(phrase: Phrase, wording: str) -> Date:
    assert phrase.years
    first, last = phrase.years
    if first == last:
        date = _in_year(phrase, wording, GREGORIAN, first)
        doubt = DateWarning(PARTLY_READ, f"{wording}: either the day or the month may be first")
        return date._replace(warnings=(doubt,)) if phrase.either_order else date
    first, last = _share(first, last, phrase.part)
    return Date(wording, None, *gregorian_years(first, last))


def _share(first: int, last: int, part: tuple[float, float] | None) -> tuple[int, int]:
    """The whole years that cover a part of the years from `first` to `last`."""
    start, end = (round(share * (last - first + 1), 6) for share in part or (0, 1))
    return first + math.floor(start), first + math.ceil(end) - 1


def _in_era(phrase: Phrase, wording: str, era: Era) -> list[Date]:
    """One reading, or two where the cycle came round again within the era."""
    last_year = era.year_one + era.years - 1
    if phrase.cycle_round:
        since = [year for year in range(era.year_one, last_year + 300) if _fits(phrase, year)]
        if len(since) >= phrase.cycle_round:
            date = _in_year(phrase, wording, era.calendar, since[phrase.cycle_round - 1])
            return [date._replace(eras=(era,))]
    if phrase.decade and phrase.year:
        first = era.year_one + phrase.year - 1
        if decade := era.days.overlap(gregorian_years(*_share(first, first + 9, phrase.part))):
            return [Date(wording, None, *decade, eras=(era,))]
    if phrase.year is not None:
        years = [era.year_one + phrase.year - 1]
    elif phrase.cycle:
        years = [year for year in range(era.year_one, last_year + 1) if _fits(phrase, year)]
    elif era.years == 1:
        years = [era.year_one]
    else:
        date = _whole_era(phrase, wording, era)
        unread = DateWarning(PARTLY_READ, f"{wording}: it has a month or a day, but no year")
        return [date._replace(warnings=(unread,)) if phrase.is_within_year else date]
    if not years:
        return [
            _impossible(_whole_era(phrase, wording, era), f"{era.name} had no year {phrase.cycle}")
        ]
    dates = [_in_year(phrase, wording, era.calendar, year)._replace(eras=(era,)) for year in years]
    if era.year_one <= years[0] <= last_year:
        return dates
    lingers = last_year < years[0] <= last_year + _YEARS_AN_ERA_LINGERS
    date = dates[0] if lingers else Date(wording, eras=(era,))
    return [_impossible(date, f"{era.name} had years 1 to {era.years}")]


def _whole_era(phrase: Phrase, wording: str, era: Era) -> Date:
    days = era.days
    if phrase.within:
        return Date(
            wording, None, *days.overlap(gregorian_years(*phrase.within)) or days, eras=(era,)
        )
    if phrase.part:
        first, last = _share(era.year_one, era.year_one + era.years - 1, phrase.part)
        opening, closing = era.calendar.months(first), era.calendar.months(last)
        if opening and closing:
            days = days.overlap(Span(_whole(opening).first, _whole(closing).last)) or days
    return Date(wording, None, *days, eras=(era,))


def _in_year(phrase: Phrase, wording: str, calendar: Calendar, year: int) -> Date:
    """A part that the year does not have is reported, and the date is then the next larger one."""
    months = calendar.months(year)
    if not months:
        return Date(wording, year, *gregorian_years(year, year + 1))
    faults = (
        [] if _fits(phrase, year) else [f"{year} was {cycle_of_year(year)}, not {phrase.cycle}"]
    )
    days = _whole(months)
    unit: Unit | None = "year"
    if phrase.month in months:
        days, unit = months[phrase.month], "month"
        if chosen := _in_month(phrase, days):
            unit = "month" if chosen == days else "day" if chosen.first == chosen.last else None
            days = chosen
        else:
            faults.append(f"that month had {days.last - days.first + 1} days, and not this one")
    elif phrase.month is not None:
        faults.append(f"{year} had no {'leap ' * (phrase.month < 0)}month {abs(phrase.month)}")
    elif phrase.season:
        # Since the reform, a season may be the old three months or the present ones, two later.
        length = 5 if year >= calendar.solar_from else 3
        season = range(phrase.season, phrase.season + length)
        days, unit = (
            _whole({n: span for n, span in months.items() if abs(n) in season} or months),
            None,
        )
    if phrase.solar_term is not None and unit != "day":
        terms = (
            calendar.solar_term(each, phrase.solar_term) for each in (year, year + 1, year - 1)
        )
        if term := next(filter(None, map(days.overlap, terms)), None):
            days, unit = term, None
    date = Date(wording, year, *days, unit=unit)
    for fault in faults:
        date = _impossible(date, fault)
    return date


def _in_month(phrase: Phrase, month: Span) -> Span | None:
    if phrase.days:
        first, last = (month.last if day < 0 else month.first + day - 1 for day in phrase.days)
        return Span(first, min(last, month.last)) if month.first <= first <= month.last else None
    if phrase.day_cycle:
        days = range(month.first, month.last + 1)
        return next((Span(day, day) for day in days if cycle_of_day(day) == phrase.day_cycle), None)
    return month


def _whole(months: dict[int, Span]) -> Span:
    return Span(min(months.values()).first, max(months.values()).last)


def _fits(phrase: Phrase, year: int | None) -> bool:
    return year is not None and cycle_of_year(year).endswith(phrase.cycle)


def _impossible(date: Date, cause: str) -> Date:
    warning = DateWarning(IMPOSSIBLE, f"{date.wording}: {cause}")
    return date._replace(warnings=(*date.warnings, warning))
