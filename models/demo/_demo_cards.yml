version: 2

models:
  - name: btests_demo__transactions
    description: One row per purchase on 60 generated cards.
    columns:
      - name: transaction_id
        description: The key.
        data_tests: [unique, not_null]
      - name: account_id
        description: The card.
      - name: occurred_at
        description: The day of the purchase.
      - name: amount
        description: What was paid.
      - name: description
        description: The shop.
      - name: place
        description: The town, or Internet.
      - name: is_fraud
        description: Whether a thief made the purchase.
