"""What one wording of a time says, before any calendar is consulted."""

from dataclasses import dataclass


@dataclass(slots=True)
class Phrase:
    start: int
    end: int
    #: The first and last Western year, if the phrase is Western or names a period.
    years: tuple[int, int] | None = None
    western: bool = False
    era: str = ""
    realm: str = ""
    #: Whether it begins with 同.
    same: bool = False
    year: int | None = None
    #: Whether 年 or a word like it stands after the year.
    counted: bool = False
    #: Whether it is the ten years that begin with `year`.
    decade: bool = False
    #: In Korea, 崇禎紀元後三庚子 is the third year 庚子 since that era began.
    cycle_round: int | None = None
    #: Whether it is the short end of a range, as the 5 of 文化3-5.
    continues: bool = False
    #: A stem and a branch, or a branch alone.
    cycle: str = ""
    season: int | None = None
    #: Negative for a leap month.
    month: int | None = None
    same_month: bool = False
    days: tuple[int, int] | None = None
    #: Whether two numbers beside the year can each be the month, as in 2/1/1857.
    either_order: bool = False
    day_cycle: str = ""
    solar_term: int | None = None
    #: The share of the era or period that is meant.
    part: tuple[float, float] | None = None
    #: The Western years to which a word such as 戦前 confines the era.
    within: tuple[int, int] | None = None
    #: Whether 年間, 期, 頃 or the like marks a bare name as a time.
    marked: bool = False
    #: The same time in the other reckoning, in brackets.
    equivalent: "Phrase | None" = None

    @property
    def is_within_year(self) -> bool:
        return self.month is not None or any(
            (self.season, self.same_month, self.days, self.solar_term)
        )
