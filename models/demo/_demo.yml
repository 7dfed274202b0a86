version: 2

models:
  - name: btests_demo__applications
    description: One row per application to the generated lender.
    columns:
      - name: application_id
        description: The key, numbered in order of date.
        data_tests: [unique, not_null]
      - name: partner_id
        description: The partner that took the application.
      - name: applied_on
        description: The day of the application.
      - name: amount
        description: The amount lent, or a card's limit. Null when declined.
      - name: defaulted
        description: Whether the loan defaulted. Null when declined, and in the last 120 days.
      - name: region
        description: The partner's region.
      - name: product
        description: The partner's goods group.
      - name: partner_name
        description: The partner's trading name.
      - name: manager
        description: The lender's desk that looks after the partner.
      - name: employee_id
        description: The clerk or roving agent who entered it.
      - name: chain_id
        description: The chain that the partner belongs to.
      - name: employer_branch
        description: The employer's industry. Sometimes missing.
      - name: income
        description: Declared monthly income, often rounded. Sometimes missing.
      - name: work_experience_years
        description: Whole years of work. Sometimes missing.
      - name: job_position
        description: The applicant's position. Sometimes missing.
      - name: credit_score
        description: The applicant's rating, higher for safer. Sometimes missing.
      - name: sim_age_days
        description: The age of the phone's SIM card. Sometimes missing.
      - name: addresses_match
        description: Whether the applicant lives at the registered address.
      - name: passport_series_year
        description: The year in the passport's series.
      - name: passport_issue_year
        description: The year in which the passport was issued.
      - name: age
        description: The applicant's age in years.
      - name: passport_region
        description: The region that issued the passport.
      - name: passport_series_region
        description: The region in the passport's series.
      - name: gender
        description: Female or male.
      - name: bureau_flag
        description: Whether an outside anti-fraud rule fired.
      - name: applicant_id
        description: The person, who may apply more than once and at several partners.
      - name: phone
        description: The phone number given. Some are shared between applicants.
      - name: address
        description: The street address given. It may change between one person's applications.
      - name: loan_type
        description: One of pos, cash and card.
      - name: is_declined
        description: Whether the lender refused.
      - name: office_latitude
        description: The latitude of the partner's office, in degrees.
      - name: registered_latitude
        description: The latitude of the registered address, in degrees.
      - name: actual_latitude
        description: The latitude of the actual address, in degrees.
      - name: work_latitude
        description: The latitude of the workplace, in degrees.
      - name: office_longitude
        description: The longitude of the partner's office, in degrees.
      - name: registered_longitude
        description: The longitude of the registered address, in degrees.
      - name: actual_longitude
        description: The longitude of the actual address, in degrees.
      - name: work_longitude
        description: The longitude of the workplace, in degrees.
      - name: card_limit
        description: The limit of an issued card, otherwise null.
      - name: card_activated_on
        description: The day the card was activated, null until then.
      - name: spent_by_day_1
        description: Total spent within 1 day of activation. Null until known.
      - name: spent_by_day_2
        description: Total spent within 2 days of activation. Null until known.
      - name: spent_by_day_3
        description: Total spent within 3 days of activation. Null until known.
      - name: spent_by_day_4
        description: Total spent within 4 days of activation. Null until known.
      - name: spent_by_day_5
        description: Total spent within 5 days of activation. Null until known.
      - name: spent_by_day_6
        description: Total spent within 6 days of activation. Null until known.
      - name: spent_by_day_7
        description: Total spent within 7 days of activation. Null until known.
      - name: spent_by_day_8
        description: Total spent within 8 days of activation. Null until known.
      - name: spent_by_day_9
        description: Total spent within 9 days of activation. Null until known.
      - name: spent_by_day_10
        description: Total spent within 10 days of activation. Null until known.

  - name: btests_demo__investigations
    description: One row per investigated partner. The record is late, incomplete and sometimes wrong.
    columns:
      - name: partner_id
        description: The key.
        data_tests: [unique, not_null]
      - name: closed_on
        description: The day of the verdict.
      - name: verdict
        description: One of no_fraud, soft_fraud and hard_fraud.
      - name: blocked_on
        description: The first day on which the partner could not sell. Set for hard fraud only.

  - name: btests_demo__truth
    description: One row per partner who invented an application. For judging alerts; no model reads it.
    columns:
      - name: partner_id
        description: The key.
        data_tests: [unique, not_null]
      - name: first_fraud_on
        description: The day of the first invented application.
      - name: last_fraud_on
        description: The day of the last invented application.
      - name: invented_applications
        description: How many applications were invented.
      - name: invented_fields
        description: The fields whose mix the fraudster gets wrong, comma-separated. Empty for an informed one.
      - name: signals
        description: The side effects that the fraudster is prone to, comma-separated. May be empty.
      - name: keeps_volume_flat
        description: Whether invented applicants take the place of real ones.
      - name: is_informed
        description: Whether invented applicants follow the segment's mix.

  - name: int_btests_demo__partners
    description: One row per partner, with its traits and any fraud scheme.

  - name: int_btests_demo__calendar
    description: One row per application, with who makes it, its day and whether it is invented.

  - name: int_btests_demo__forms
    description: One row per application, with what its form says.
