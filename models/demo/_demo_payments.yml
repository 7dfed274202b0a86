version: 2

models:
  - name: btests_demo__payments
    description: >
      One row per generated payment to a supplier, for the digit tests. Three clerks tamper with three payments in
      ten: clerk 07 stays just under an approval limit of 5,000, clerk 13 invents amounts from 300 to 1,000, and
      clerk 21 pays 864.50 again and again.
    columns:
      - name: payment_id
        description: The key.
      - name: clerk_id
        description: The clerk who entered the payment.
      - name: amount
        description: The amount paid. Negative for a refund, and zero if cancelled.
