-- One row per application that this build scores, mapped and typed by the settings of the run that scores it.
-- Its days are literals, so that the warehouse can skip the rest of your table.
{{ config(enabled=btests.has_input('applications')) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fields = btests.application_fields(relation, run.settings) %}
{% set look_back = [run.first_day, btests.day_after(run.first_read_day, -btests.identity_rule_days())] | max %}

with

typed as ({{ btests.select_fields(relation, fields) }}),

-- The identity rules look at earlier applications too.
staged as (
    select {{ btests.application_columns(fields, run.settings) }}
    from typed
    where {{ btests.within('applied_on', [look_back, run.last_day]) }}
)

select * from staged
where applied_on >= {{ btests.date(run.first_read_day) }}
