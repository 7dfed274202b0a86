-- One row per scored run, entity, day and term of its evidence: for the day of each alert, and for today.
-- A rule's alert has the terms of the last week that had ended. The rows of a day add up to its log-odds of fraud.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook=[
        "{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'as_of') }}",
        "{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), only='is_today') }}",
    ],
    **btests.layout_by(['run_key', 'as_of'])
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, today = btests.evidence_plan(run), btests.date(run.last_day) %}
{% set columns = btests.term_columns() | reject('equalto', 'run_id') | list %}
{% set prior = {
    'signal': "'(Prior)'", 'group_name': "'before any evidence'", 'compared_with': "'btests_expected_fraud_share'",
    'evidence': btests.rounded_share(btests.prior_log_odds(run)),
} %}

with

terms as {{ btests.not_materialized() }} (
    select * from {{ ref('btests', 'int_btests__terms') }}
    union all
    select * from {{ ref('btests', 'int_btests__ring_terms') }}
),

signals as ({{ btests.signal_rows(run) }}),

phrases as ({{ btests.group_phrases(ref('btests', 'int_btests__run_bins'), btests.counted_signals(run)) }}),

days as (
    select distinct
        partner_id as entity_id,
        alerted_on as as_of,
        {{ btests.week_of(btests.add_days('alerted_on', 1), plan) }} - 1 as week_number,
        false as is_today
    from {{ ref('btests', 'int_btests__alerts') }}
    where
        run_key = {{ btests.text(run.run_key) }}
        and alerted_on >= {{ btests.date([run.from_day, run.formula_from or ''] | max) }}
    union all
    select distinct
        entity_id,
        {{ today }} as as_of,
        week_number,
        true as is_today
    from terms
    where week_number = {{ plan.last_week }}
),

told as (
    select
        days.*,
        coalesce(signals.predictor, '{{ btests.derived_signal_names().rings }}') as signal,
        coalesce({{ btests.term_phrase() }}, 'applications') as group_name,
        terms.span_days,
        least({{ btests.last_day_of('terms.week_number', plan) }}, {{ today }}) as span_end,
        terms.applications,
        terms.observed,
        terms.expected,
        case
            when not terms.is_compared and {{ btests.level_name('terms.entity_id') }} != 'partner'
                then 'nobody, as it is no partner'
            when not terms.is_compared then 'nobody, as it has no past yet'
            when terms.companion_id is not null then 'chance'
            when terms.is_against_past then 'its own past'
            when terms.predictor_number = 0 then 'other newcomers'
            when signals.is_flag then 'the others'
            else 'its segment'
        end as compared_with,
        terms.past_applications,
        terms.past_observed,
        terms.dispersion,
        terms.z_squared,
        -- A derived signal that adds nothing is left out, unless nothing else was weighed.
        terms.raw_evidence > 0
        or not {{ btests.is_derived('terms.predictor_number') }}
        or {{ btests.is_derived(
            'min(terms.predictor_number) over (partition by days.entity_id, days.as_of, days.is_today)'
        ) }} as is_shown,
        {{ btests.rounded_share('constants.constant_value * terms.raw_evidence') }} as evidence
    from days
    inner join terms on days.entity_id = terms.entity_id and days.week_number = terms.week_number
    left join signals on terms.predictor_number = signals.predictor_number
    inner join {{ ref('btests', 'int_btests__constants') }} as constants on constants.name = 'scale'
    left join phrases on terms.predictor_number = phrases.predictor_number and terms.group_number = phrases.group_number
),

with_priors as (
    select
        {{ columns | join(', ') }},
        is_today
    from told
    where is_shown
    union all
    select
        {% for name in columns %}
            {{ name if name in ('entity_id', 'as_of') else prior.get(name, 'null') }} as {{ name }},
        {% endfor %}
        is_today
    from told
    group by entity_id, as_of, is_today
)

select
    *,
    {{ btests.literals(run, {'run_key': 'text', 'run_id': 'text'}) }}
from with_priors
