version: 2

macros:
  - name: s_statistic
    description: >
      SQL for S, half the summed gaps between two distributions, rounded to 9 decimals. For example
      `btests.s_statistic(['young', 'old'], ['0.3', '0.7'])`.
    arguments: &shares
      - name: observed
        type: list[string]
        description: SQL for the observed share of each bin.
      - name: expected
        type: list[string]
        description: SQL for the expected share of each bin, in the same order.

  - name: ks_statistic
    description: SQL for the largest gap between two cumulative distributions, rounded to 9 decimals.
    arguments: *shares

  - name: chi_square_statistic
    description: >
      SQL for half the sum of (a - b)^2 / (a + b) over the bins, rounded to 9 decimals. It lies between 0 and 1, and
      is not Pearson's.
    arguments: *shares

  - name: anderson_darling_statistic
    description: >
      SQL for the Anderson-Darling statistic of two equally large samples with these shares, divided by their joint
      size and rounded to 9 decimals. It lies between 0 and 1.
    arguments: *shares

  - name: z_statistic
    description: >
      SQL for the largest |a - b| / sqrt((a + b) * (2 - a - b)) over the bins, rounded to 9 decimals. It lies between
      0 and 1.
    arguments: *shares

  - name: mad_statistic
    description: SQL for the mean of |a - b| over the bins that either distribution fills, rounded to 9 decimals.
    arguments: *shares

  - name: potential_loss
    description: >
      SQL for what some loans lose beyond breaking even, (defaulted - D0 * issued) / (1 - D0). For example
      `btests.potential_loss('sum(amount)', 'sum(amount * defaulted)')`.
    arguments:
      - name: issued_amount
        type: string
        description: SQL for the amount issued, on loans whose outcome is known.
      - name: defaulted_amount
        type: string
        description: SQL for the part of it that defaulted.
      - name: break_even_rate
        type: any
        description: D0, as a number or as `table.column`. btests_break_even_rate unless given.
