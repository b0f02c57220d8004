"""Writes the calendar tables at build time, from those of Daniel Patrick Morgan's `sanmiao`.

`hatch_build.py` runs this file on its own, so it imports only the standard library.
"""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

DISTRIBUTION = "sanmiao"

_CREDIT = """\
These tables are derived from sanmiao {version}, by Daniel Patrick Morgan (CNRS-CRCAO):
https://github.com/PotatoSinology/sanmiao
It follows Zhang Peiyu and Uchida Masao. For Wu, Shu, Liao, Jin and Korea it draws on the Buddhist
Studies Time Authority Databases of the Dharma Drum Institute of Liberal Arts (CC BY-SA 3.0):
https://authority.dila.edu.tw/time/
The tables were reduced to the columns used, and a few eras corrected. sanmiao's licence follows.

"""
_JAPAN = 133
_NEW_YEAR_FILED_UNDER_1535 = "2282103.5"
# Japan before era names were continuous, Goryeo and Joseon counted years by reigns.
_COUNTED_BY_REIGN = (_JAPAN, 141, 142)
_RULER = re.compile("..[祖宗]|.[祖宗]|..[王君]|..天皇")


def generate(folder: Path) -> None:
    source = distribution(DISTRIBUTION)
    credit = _CREDIT.format(version=source.version) + (source.read_text("licenses/LICENSE") or "")
    (folder / "NOTICE").write_text(credit, encoding="utf-8")
    _write(folder / "eras.json", list(_eras()))
    for calendar, years in _months().items():
        _write(folder / f"months-{calendar}.json", years)


def _eras() -> Iterator[dict[str, Any]]:
    dynasties = {row["dyn_id"]: row["dyn_name"] for row in _table("dynasty_table_dump")}
    dynasty_names = _names("dynasty_tags", "dyn_id")
    ruler_names = _names("ruler_tags", "person_id")
    for row in _table("era_table"):
        dynasty = int(row["dyn_id"])
        names = [row["era_name"], row["era_name_simp"]]
        if not row["era_name"] and dynasty in _COUNTED_BY_REIGN:
            names = list(filter(_RULER.fullmatch, ruler_names[row["ruler_id"].removesuffix(".0")]))
        if any(names) and row["era_start_jdn"] and row["era_end_jdn"]:
            yield {
                "names": names,
                "country": "China"
                if dynasty < _JAPAN
                else "Korea"
                if dynasty > _JAPAN
                else "Japan",
                "realms": [dynasties[row["dyn_id"]], *dynasty_names[row["dyn_id"]]],
                "calendar": int(float(row["cal_stream"])),
                "year_one": int(row["era_start_year"]),
                "years": int(float(row["max_year"])),
                "first": _day(row["era_start_jdn"]),
                "last": _day(row["era_end_jdn"]) - 1,
            }


def _months() -> dict[str, dict[str, str]]:
    """By calendar and year: `month,first day,length` for each month, with leap months negative."""
    calendars: dict[str, dict[str, str]] = defaultdict(lambda: defaultdict(str))
    for row in _table("lunar_table_dump"):
        month = int(row["month"]) * (-1 if row["intercalary"] == "1" else 1)
        entry = f"{month},{_day(row['nmd_jdn'])},{int(float(row['max_day']))} "
        year = "1536" if row["nmd_jdn"] == _NEW_YEAR_FILED_UNDER_1535 else row["ind_year"]
        calendars[row["cal_stream"]][year] += entry
    return calendars


def _names(table: str, key: str) -> dict[str, list[str]]:
    names = defaultdict(list)
    for row in _table(table):
        names[row[key]].append(row["string"])
    return names


def _day(midnight: str) -> int:
    """The number of the day that begins at a Julian date."""
    return int(float(midnight) + 0.5)


def _table(name: str) -> list[dict[str, str]]:
    path = Path(str(distribution(DISTRIBUTION).locate_file(f"sanmiao/data/{name}.csv")))
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def _write(path: Path, content: object) -> None:
    path.write_text(json.dumps(content, ensure_ascii=False), encoding="utf-8")
