-- One row per active trigger and partner-window in the scope that meets its conditions.
{{ config(enabled=btests.has_input('applications')) }}
{% set scope = btests.scope() %}

with

triggers as (select * from {{ ref('btests', 'int_btests__triggers') }}),

scores as (select * from {{ ref('btests', 'int_btests__scores') }})

select
    triggers.trigger_id,
    triggers.threshold,
    scores.*
from scores
inner join triggers on scores.run_key = triggers.run_key and {{ btests.rule_fires('triggers', 'scores') }}
where
    triggers.is_active
    and scores.run_key = {{ btests.text(scope.run_key) }}
    and scores.window_end >= {{ btests.date(scope.from_day) }}
