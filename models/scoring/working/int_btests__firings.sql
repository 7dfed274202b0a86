-- One row per active trigger and partner-window in the scope that meets its conditions and fits any monthly budget.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.row_of(ref('btests', 'int_btests__scope')).settings %}
{% set scorecard = btests.text(btests.scorecard_name()) %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

triggers as (select * from {{ ref('btests', 'int_btests__triggers') }}),

scores as (select * from {{ ref('btests', 'int_btests__scores') }}),

-- A trigger fires where its own measure has at least its minimum of applications or flags, and reaches its threshold.
hits as (
    select
        triggers.trigger_id,
        triggers.threshold,
        scores.*,
        scores.window_end >= scope.from_day
        and (scores.predictor != {{ scorecard }} or coalesce(scores.window_end >= scope.formula_from, true))
            as is_in_scope
    from scores
    inner join scope on scores.run_key = scope.run_key
    inner join triggers on scores.run_key = triggers.run_key and {{ btests.rule_fires('triggers', 'scores') }}
    where triggers.is_active
)

select * from hits
where is_in_scope
{% if settings.monthly_investigations %}
    -- The scorecard alerts only within its budget, of which the hits before the scope have used some.
    and predictor != {{ scorecard }}
    union all
    select hits.* from hits
    inner join ({{ btests.within_budget('select * from hits where predictor = ' ~ scorecard, settings) }}) as afforded
        on
            hits.trigger_id = afforded.trigger_id
            and hits.partner_id = afforded.partner_id
            and hits.window_end = afforded.window_end
    where hits.is_in_scope
{% endif %}
