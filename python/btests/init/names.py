"""What a column's name or a status suggests: in English, Russian and Spanish, and here and there another language."""

import re

from btests.intake.kinds import BIRTH, suggests, words_of

# A pattern matches whole words. A list runs from the surest sign to the weakest.
SELLER = [
    r"partner|dealer\w*|supplier|merchant|retailer|vendor|seller|shop|store|pos|outlet|point of sale|lender|broker"
    r"|партн[её]р\w*|дилер\w*|магазин\w*|точк\w+|тт|продав\w+|брокер\w*|proveedor|comercio|tienda|loja|händler",
    r"bank|agent|agency|originator|mfi|sales ?(person|man|rep)|банк\w*|агент\w*|agente|agencia|vendedor",
    r"employee|officer|clerk|manager|branch|office|chain|сотрудник\w*|менеджер\w*|отделени\w+|офис\w*|филиал\w*"
    r"|oficina|sucursal|asesor|analista|filiale?|agence",
]
APPLIED_ON = [
    r"applied|application|app|заявк\w+|solicitud|antrag\w*",
    r"submitted|created|creation|requested|listing|posted",
    r"issued?|origination|originated|approv\w+|disburs\w+|contract|funded|выдач\w+|договор\w*|apertura|desembolso",
]
DATE = r"date|dt|day|timestamp|дата|fecha|\w*datum|\w+ (on|at|d)$"
OTHER_DATE = BIRTH + r"|passport|earliest|expir\w+|maturity|due|hired?|job|employ\w+|паспорт\w*"
AMOUNT = [
    r"(funded|issued|disburs\w+|financed) (amount|amnt|amt|gross)|сумма выдачи",
    r"(loan|credit) (amount|amnt|amt|sum|size)|(amount|amt) (loan|credit)|сумма (кредита|займа)",
    r"amount|amnt|amt|principal|sum|сумма|monto|importe|valor|montant|\w*betrag",
]
OTHER_AMOUNT = r"payments?|instal\w+|fees?|balance|interest|deposit|cuota|saldo|плат[её]ж\w*"
INCOME = r"income|inc|salary|доход|зарплата|ingresos?|renda"
APPLICATION_ID = r"(application|app|loan|contract|unique) ?(id|no|nr|number|num)|^id$|(номер|id) (заявки|договора)"
SEGMENT = [r"region|регион", r"product|program(me)?|продукт|producto", r"channel|канал", r"term|срок", "grade|segment"]
ID = r"id|uuid|guid|key|code|(no|nr)$|код|c[oó]d(igo)?"
PLACE = r"zip|(post|pin|zip) ?code|lat|lon|lng|latitude|longitude|индекс"
PERSONAL = BIRTH + (
    r"|name|(first|last|full|sur)name|phone|mobile|tel|e ?mail|passport|ssn|address|street|iban|ip"
    r"|(card|account|tax|national|customer|client|member|borrower|applicant) (id|no|number|num)"
    r"|фио|фамилия|имя|телефон\w*|паспорт\w*|адрес\w*|инн|снилс"
)
PROTECTED = (
    r"race|ethnic\w*|religio\w+|genders?|sexe?|caste|nationality|marital|disab\w+"
    r"|пол|национальн\w+|религи\w+|sexo|g[eé]nero|raza|etnia|geschlecht"
)
TRAIT = r"^(fe)?male$|^(wo)?man$|^муж\w*|^жен\w*|hispanic|caucasian|asian|christian|muslim|hindu|jewish"
BAD = (
    r"(non)?default(ed|er|s)?|(charged?|chg|writ(e|ten)) ?off|bad|npl|fpd|дефолт\w*|списан\w*|просроч\w+"
    r"|castigad[oa]|judicial|vencid[oa]|mor(a|oso)|impago|incobrable|inadimpl\w+|ausfall"
)
REPAID = r"paid|repaid|good|performing|погашен\w*|pagad[oa]"
GOOD_STATUS = r"p ?i ?f|completed|settled|current|normal|vigente"
NEGATION = r"no|non|not|never|nondefault\w*|не|без|sin"
OUTCOME = [r"outcome|target|label|^y$", r"^(\w+ )?(status|статус)$|estado|condici[oó]n"]
DAYS_LATE = r"dpd|days? (past due|overdue|late|in arrears)"
EARLIER = r"prev\w*|prior|earlier|past(?! due)|hist\w*|bureau|on file|last \w+ (months|years)|прошл\w+|ранее"
AFTER_THE_LOAN = (
    rf"{BAD}|{DAYS_LATE}|mob|overdue|arrears|past due|fraud\w*|recover\w+|collections?|repaid|paid|pymnt|last payment"
    r"|total rec|out prncp|outstanding|closed|blocked|^(loan )?status$|погашен\w*|взыскан\w*"
)


def points(name: str, signs: list[str]) -> int:
    """1 for the weakest sign, and one more for each surer; 0 for none."""
    return next((len(signs) - index for index, sign in enumerate(signs) if suggests(name, sign)), 0)


def subject(name: str) -> str:
    """`dealer` of `Dealer Code ID`."""
    return " ".join(re.sub(rf"\b(?:{ID}|name|number|\d+)\b", "", words_of(name)).split())
