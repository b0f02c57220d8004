import csv
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from loaders.dates import read_date
from tests.support import ROOT, real

pytestmark = pytest.mark.slow


def table(name):
    with real(f"calendar/{name}.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_months_are_exact_from_1435_and_differ_before_as_documented():
    differences = Counter()
    for row in table("wareki"):
        first = int(row["jdn"])
        last = first + int(row["days"]) - 1
        for era, year in ((row["era"], row["era_year"]), (row["north_era"], row["north_era_year"])):
            if era:
                month = f"{'閏' * int(row['leap'])}{row['month']}月"
                date = read_date(f"{era}{year}年{month}", hint="Japan")
                if off := max(abs(date.first - first), abs(date.last - last)):
                    assert int(row["lunar_year"]) < 1435
                    differences["a day" if off == 1 else "leap month"] += 1
    assert differences == {"a day": 305, "leap month": 12}


def test_every_japanese_era_counts_from_its_own_first_year():
    eras = [row for row in table("eras") if row["country"] == "Japan"]
    found = [read_date(f"{row['era']}元年", hint="Japan").year for row in eras]
    assert found == [int(row["year_one"]) for row in eras]


def test_the_eras_of_the_great_dynasties_do_too():
    dynasties = ("唐", "北宋", "南宋", "元", "明", "清")
    eras = [r for r in table("eras") if r["court_or_dynasty"] in dynasties and r["era"].isalpha()]
    assert len(eras) > 150
    for row in eras:
        date = read_date(f"{row['era']}元年", hint="China")
        assert int(row["year_one"]) in [each.year for each in (date, *date.alternatives)], row


def test_the_build_writes_the_tables_with_their_licence_and_only_when_stale(tmp_path):
    generator = tmp_path / "tools/build_calendars.py"
    generator.parent.mkdir(parents=True)
    shutil.copy(ROOT / "tools/build_calendars.py", generator)
    (tmp_path / "loaders/dates").mkdir(parents=True)
    script = shutil.copy(ROOT / "hatch_build.py", tmp_path)
    notice = tmp_path / "loaders/dates/generated/NOTICE"

    def build():
        subprocess.run([sys.executable, script, "loaders/dates/generated"], check=True)
        return notice.stat().st_mtime_ns

    first = build()
    assert "Permission is hereby granted" in notice.read_text(encoding="utf-8")
    assert build() == first
    generator.write_bytes(generator.read_bytes() + b"\n")
    assert build() > first
