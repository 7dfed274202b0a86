version: 2

models:
  - name: btests_demo__events
    description: One row per entry in the log of the generated lender's partner desk.
    columns:
      - {name: entity_id, description: The partner.}
      - {name: occurred_at, description: The day of the entry.}
      - {name: action, description: "What happened, such as a changed bank account or a raised limit."}
