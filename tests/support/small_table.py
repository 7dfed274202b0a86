"""Two applications, for the tests of reading files."""

import io
import zipfile
from datetime import date

KINDS = {"partner_id": "text", "applied_on": "date", "amount": "number"}
HEADER = "partner_id,applied_on,amount,city\n"
BODY = "007,2024-12-31,1234.5,Paris\n012,2024-01-02,60,Rome\n"
CLEAN = HEADER + BODY
ROWS = [("007", date(2024, 12, 31), 1234.5, "Paris"), ("012", date(2024, 1, 2), 60, "Rome")]


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()
