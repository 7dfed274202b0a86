version: 2

macros:
  - name: loan_outcomes
    description: >
      A query of one row per loan, from one row per scheduled instalment. `defaulted` tells whether the loan was more
      than 30 days overdue at the end of its third month on book, and `first_payment_defaulted` whether its first
      instalment was more than 30 days late. Each is null until the day on which it can be known. The other columns
      are loan_id, issued_on, matures_on, days_overdue and first_payment_matures_on. It needs no btests setting.
    arguments:
      - name: instalments
        type: relation
        description: A ref(), a source() or a table's name.
      - name: as_of
        type: any
        description: "The last day whose payments the table holds: a date, a column's name or {sql: expression}."
      - name: columns
        type: dict[str, any]
        description: >
          Maps loan_id, issued_on, due_on and paid_on (the day on which the instalment was paid in full, else null)
          to a column's name or to {sql: expression}. The default is the same names.
      - name: overdue_days
        type: integer
        description: A default is more than this many days overdue. The default is 30.
      - name: month_on_book
        type: integer
        description: The month at whose end loans are judged; the month of issue is 0. The default is 3.
      - name: ever
        type: bool
        description: Whether arrears that were paid off before that day count too. The default is false.
