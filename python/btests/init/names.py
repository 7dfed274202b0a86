"""What a column's name suggests, in English and Russian."""

import re

# Each list runs from the surest sign to the weakest. A pattern matches whole words.
PARTNER = [
    r"partner|партн[её]р\w*",
    r"dealer\w*|merchant|retailer|shop|store|pos|outlet|point of sale|дилер\w*|магазин\w*|точк\w+|тт",
    r"broker|agent|seller|vendor|sales ?(person|man|rep)|брокер\w*|агент\w*|продав\w+",
    r"employee|officer|manager|branch|office|сотрудник\w*|менеджер\w*|отделени\w+|офис\w*",
]
APPLIED_ON = [
    r"applied|application|app|заявк\w+",
    r"submitted|created|requested",
    r"issued?|origination|originated|disburs\w+|contract|funded|opened|выдач\w+|договор\w*",
    r"date|dt|day|timestamp|дата",
]
DATE = [r"date|dt|day|timestamp|дата|\w+ (on|at|d)$"]
NOT_APPLIED_ON = [r"birth\w*|dob|passport|earliest|expir\w+|maturity|рожд\w+|паспорт\w*"]
AMOUNT = [
    r"^amount$",
    r"(funded|issued|disbursed|financed) (amount|amnt|amt)|сумма выдачи",
    r"(loan|credit) (amount|amnt|amt|sum|size)|сумма (кредита|займа)",
    r"amount|amnt|amt|principal|sum|сумма",
]
APPLICATION_ID = [
    r"(application|app|loan|contract) ?(id|no|number|num)|(номер|id) (заявки|договора)",
    r"^id$",
]
OUTCOME = [
    r"default(ed)?|дефолт\w*",
    r"bad|npl|fpd\d*|charged? ?off|просроч\w+",
    r"status|outcome|target|статус",
]
SEGMENT = [
    r"region|регион",
    r"product|program(me)?|продукт",
    r"channel|канал",
    r"term|срок",
    r"grade|segment",
]
INCOME = [r"income|inc|salary|доход|зарплата"]
CODE = [r"id|uuid|guid|key|zip|postcode|lat|lon|lng|latitude|longitude|индекс"]
PERSONAL = [
    r"name|(first|last|full|sur)name|phone|mobile|tel|e ?mail",
    r"passport|ssn|address|street|birth\w*|dob|iban|ip",
    r"(card|account|tax|national|customer|client|member|borrower) (id|no|number|num)",
    r"фио|фамилия|имя|телефон\w*|паспорт\w*|адрес\w*|рожд\w+|инн|снилс",
]
AFTER_THE_LOAN = [
    r"default(ed)?|dpd\d*|fpd\d*|mob\d*|npl|overdue|arrears|past due|charged? ?off|writ(e|ten) ?off",
    r"fraud\w*|recover\w+|collections?|repaid|paid|pymnt|last payment|total rec",
    r"out prncp|outstanding|closed|blocked",
    r"^(loan )?status$|дефолт\w*|просроч\w+|погашен\w*|взыскан\w*",
]

DEFAULTED_STATUS = [r"default(ed)?|charged? ?off|writ(e|ten) ?off|bad|npl|дефолт|списан\w*"]
GOOD_STATUS = [r"paid|repaid|current|good|performing|погашен\w*"]
NEGATION = [r"no|non|not|не|без"]


def rank(name: str, signs: list[str]) -> int | None:
    """The position of the first sign that the name shows."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    words = " ".join(re.findall(r"[^\W_]+", spaced.lower()))
    return next((index for index, sign in enumerate(signs) if re.search(rf"\b(?:{sign})\b", words)), None)


def suggests(name: str, signs: list[str]) -> bool:
    return rank(name, signs) is not None
