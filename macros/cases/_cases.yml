version: 2

macros:
  - name: expected_risk
    description: >
      SQL for a case's expected risk: the larger confidence times the estimated cost. Define `default__expected_risk`
      in your own project to replace it.
    arguments:
      - name: fraud_confidence
        type: string
        description: SQL for the fraud confidence, from 0 to 1 and never null.
      - name: di_confidence
        type: string
        description: SQL for the confidence in a deceiving intention, from 0 to 1 and never null.
      - name: estimated_cost
        type: string
        description: SQL for the estimated cost, which is null where there is no amount.
