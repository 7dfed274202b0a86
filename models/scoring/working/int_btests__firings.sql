-- One row per active trigger and partner-window in the scope that meets its conditions.
{{ config(enabled=btests.has_input('applications')) }}
{% set scope, scorecard = btests.scope(), btests.text(btests.scorecard_name()) %}
{% set is_unbudgeted = 'predictor != ' ~ scorecard if scope.settings.monthly_investigations else 'true' %}

with

triggers as (select * from {{ ref('btests', 'int_btests__triggers') }}),

scores as (select * from {{ ref('btests', 'int_btests__scores') }}),

hits as (
    select
        triggers.trigger_id,
        triggers.threshold,
        scores.*
    from scores
    inner join triggers on scores.run_key = triggers.run_key and {{ btests.rule_fires('triggers', 'scores') }}
    where triggers.is_active and scores.run_key = {{ btests.text(scope.run_key) }}
)

select * from hits
where window_end >= {{ btests.date(scope.from_day) }} and {{ is_unbudgeted }}
{% if scope.settings.monthly_investigations %}
    -- The budget looks at the kept scores too: those before the scope have used some of it.
    union all
    select hits.* from hits
    inner join (
        {{ btests.within_budget('select * from hits where predictor = ' ~ scorecard, scope.settings) }}
    ) as afforded
        on
            hits.trigger_id = afforded.trigger_id
            and hits.partner_id = afforded.partner_id
            and hits.window_end = afforded.window_end
    where hits.window_end >= {{ btests.date(scope.from_day) }}
{% endif %}
