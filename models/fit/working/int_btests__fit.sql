-- One row: the sample dates and the settings of this build's fit, which a tuning run freezes.
-- Outcomes count as known until btests_outcome_lag_days before the last application. Unless btests_train and
-- btests_test say otherwise, `train` is the first two thirds of the known days, and `test` the rest.
{{ config(enabled=btests.has_input('applications')) }}
{% set input = btests.row_of(ref('btests', 'stg_btests__input')) %}
{% set dates = btests.sample_dates(btests.settings(), input) if input.applications else btests.unbuilt_row() %}

with

input_facts as (select * from {{ ref('btests', 'stg_btests__input') }})

select
    input_facts.*,
    {{ btests.literals(dates, dict(btests.sample_days(), known_until='date')) }},
    {{ btests.literals(
        {'fit_id': invocation_id, 'settings': btests.settings_to_store()}, {'fit_id': 'text', 'settings': 'json'}
    ) }}
from input_facts
