-- One row per entity, day and signal, and one for the prior: for today, and for the day of each alert of the active
-- run. An entity's rows of one day add up to the log-odds of its probability of fraud.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }}),

terms as (
    select
        *,
        count(case when is_today then 1 end) over (partition by entity_id, as_of) as todays_terms
    from {{ btests.from_view(ref('btests', 'int_btests__alert_terms')) }}
    where run_key = (select active_run.run_key from active_run)
)

select {{ btests.term_columns() | join(', ') }}
from terms
where is_today or todays_terms = 0
