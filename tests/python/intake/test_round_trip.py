"""A random table, in a random dialect, locale and layout, comes back whole, or is refused with the setting to give."""

import csv
import gzip
import io
import random
import re
from datetime import date, timedelta

import openpyxl
import pytest

from btests.messages.errors import InputError
from small_table import zipped

KINDS = {"partner_id": "text", "applied_on": "date", "amount": "number", "defaulted": "boolean", "job": "text"}
# Each has its dates and their order, its thousands and decimal marks, a currency, no and yes, a job, and a code page.
LOCALES = [
    (["%Y-%m-%d", "%Y%m%d", "%Y/%m/%d %H:%M"], "ymd", ",.", "{}", ["0", "1"], "clerk", "utf-8"),
    (["%m/%d/%Y", "%m/%d/%y %I:%M %p", "%B %d, %Y"], "mdy", ",.", "${}", ["N", "Y"], "O’Neil's aide", "cp1252"),
    (["%d/%m/%Y", "%d-%b-%y"], "dmy", ",.", "£{}", ["FALSE", "TRUE"], "café staff", "cp1252"),
    (["%d.%m.%Y", "%d.%m.%y"], "dmy", ".,", "{} €", ["nein", "ja"], "Bäcker", "cp1252"),
    (["%d.%m.%Y"], "dmy", "'.", "CHF {}", ["non", "oui"], "ingénieur", "cp1252"),
    (["%d.%m.%Y", "%d.%m.%Y %H:%M:%S"], "dmy", "\xa0,", "{} руб.", ["нет", "да"], "водитель", "cp1251"),
]


def random_table(draw, own_job):
    jobs = [own_job, "a, b; c|d", 'the "boss"', "two\nlines", "NA", "007", None]
    return [
        (
            f"{draw.randrange(30):03}",
            date(2021, 1, 1) + timedelta(draw.randrange(1200)),
            draw.choice([draw.randrange(10**8) / 100, draw.randrange(1, 900) * 1000, None]),
            draw.choice([False, True, None]),
            draw.choice(jobs),
        )
        for _ in range(draw.choice([1, 2, 5, 40]))
    ]


def laid_out(draw, rows, order):
    header = draw.choice([str, str.upper, lambda name: f" {name.replace('_', ' ').title()}"])
    rows = [[row[index] for index in order] for row in [list(map(header, KINDS)), *rows]]
    width = len(order)
    if draw.random() < 0.3:
        rows.insert(draw.randint(1, len(rows)), [""] * draw.choice([0, width]))
    if draw.random() < 0.3:
        rows.append(["Total", *[""] * (width - 2), "1234"])
    if draw.random() < 0.3:
        rows[:0] = [["Loans, all regions", *[""] * draw.choice([0, width - 1])], *[[]] * draw.randrange(3)]
    return [["", *row] for row in rows] if draw.random() < 0.2 else rows


def saved(draw, rows, code_page):
    if draw.random() < 0.2:
        workbook, content = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            workbook.active.append([cell or None for cell in row])
        workbook.save(content)
        return content.getvalue()
    text = io.StringIO(newline="")
    dialect = {"delimiter": ",;\t|", "lineterminator": ["\n", "\r\n"], "quoting": [csv.QUOTE_MINIMAL, csv.QUOTE_ALL]}
    csv.writer(text, **{key: draw.choice(choices) for key, choices in dialect.items()}).writerows(rows)
    content = text.getvalue().encode(draw.choice([code_page, "utf-8", "utf-8-sig", "utf-16"]))
    return draw.choice([content, content, gzip.compress(content), zipped({"loans.csv": content})])


@pytest.mark.parametrize("seed", range(40))
def test_a_table_survives_any_saving(load, seed):
    draw = random.Random(seed)
    patterns, date_order, marks, currency, answers, job, code_page = draw.choice(LOCALES)
    table, pattern = random_table(draw, job), draw.choice(patterns)
    number, currency = draw.choice(["{:.2f}", "{:,.2f}", "{:,.12g}"]), draw.choice([currency, "{}"])
    spellings = [
        str,
        lambda day: day.strftime(pattern),
        lambda amount: currency.format(number.format(amount).translate(str.maketrans(",.", marks))),
        answers.__getitem__,
        str,
    ]
    texts = [["" if of is None else spell(of) for spell, of in zip(spellings, row, strict=True)] for row in table]
    order = draw.sample(range(len(KINDS)), len(KINDS))
    content = saved(draw, laid_out(draw, texts, order), code_page)

    truth, stated = {"date_order": date_order, "decimal_mark": marks[1]}, {}
    while True:
        try:
            loaded = load(content, KINDS, **stated)
            break
        except InputError as error:
            asked = re.search(r"btests_file_format: \{(date_order|decimal_mark)", str(error))
            assert asked and asked[1] not in stated, error
            stated[asked[1]] = truth[asked[1]]
    assert loaded.rows == [tuple(row[index] for index in order) for row in table]
