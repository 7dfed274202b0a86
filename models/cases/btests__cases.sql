-- One row per entity with an open case, ranked by expected risk.
{{ config(enabled=btests.has_cases()) }}
{% set settings = btests.settings() %}
{% set default_cost = 'null' if settings.case_default_cost is none else settings.case_default_cost %}
{# The kinds of evidence, with the noun for a further one of the kind. #}
{% set kinds = {
    'trigger': 'alert', 'score': 'score alert', 'profile': none, 'trust': none,
    'scenario': 'scenario', 'card': 'transaction', 'level': none, 'data_fault': 'fault', 'investigation': none,
} %}
{% set scope = ref('btests', 'int_btests__scope') if btests.has_input('applications') %}
{% set names = btests.case_column_names() %}

with

evidence as (select * from {{ ref('btests', 'int_btests__evidence') }}),

told as (select * from {{ ref('btests', 'btests__case_evidence') }}),

open_investigations as (
    select * from {{ ref('btests', 'int_btests__standings') }}
    where is_under_investigation
),

queue_days as (select * from {{ ref('btests', 'store_btests__queue_days') }}),

rings as (
    {% if scope %}
        select * from {{ ref('btests', 'int_btests__rings') }}
    {% else %}
        {{ btests.literal_rows({'entity_id': 'text', 'ring_id': 'text'}, []) }}
    {% endif %}
),

today as ({{ btests.queue_day('evidence', scope) }}),

-- What each entity with an application in the last year or so has lent lately, and so will lend next.
exposures as (
    {% if scope %}
        {% set days_read = [365, settings.saving_horizon_days, settings.case_evidence_days] | max %}
        select
            applications.entity_id,
            sum(case
                when not scope.has_amount then null
                when applications.applied_on <= {{ btests.add_days('last_day', -settings.saving_horizon_days) }} then 0
                else coalesce(applications.amount, 0)
            end) as recent_amount
        from ({{ btests.by_entity(ref('btests', 'stg_btests__unflagged_applications')) }}) as applications
        inner join {{ scope }} as scope on applications.applied_on > {{ btests.add_days('scope.last_day', -days_read) }}
        group by applications.entity_id
    {% else %}
        {{ btests.literal_rows({'entity_id': 'text', 'recent_amount': 'money'}, []) }}
    {% endif %}
),

confidences as (
    select
        entity_id,
        last_verdict,
        last_closed_on,
        max(as_of) as as_of,
        max(case when kind not in ('trust', 'investigation') then confidence end) as fraud_confidence,
        max(case when kind = 'trust' then confidence end) as di_confidence,
        max(confidence) as confidence,
        sum(amount) as suspicious_amount
    from evidence
    group by entity_id, last_verdict, last_closed_on
),

ranked_in_kind as (
    select
        *,
        row_number() over (partition by entity_id, kind order by evidence_rank) as kind_rank,
        count(*) over (partition by entity_id, kind) - 1 as others
    from told
),

-- A summary tells the leading piece of each kind, strongest first, and counts the rest.
sentences as (
    select
        *,
        row_number() over (partition by entity_id, kind_rank order by evidence_rank) as place,
        description || coalesce(
            ' (' || {{ btests.as_text('nullif(others, 0)') }} || ' more ' || case kind
                {% for kind, noun in kinds.items() if noun %}
                    when '{{ kind }}' then '{{ noun }}'
                {% endfor %}
            end || case when others = 1 then '.)' else 's.)' end,
            ''
        ) as sentence
    from ranked_in_kind
),

-- These lists need no engine's ordered string_agg.
stories as (
    select
        entity_id,
        count(*) as evidence_count,
        min(occurred_on) as first_evidence_on,
        max(occurred_on) as last_evidence_on,
        ''
        {% for kind in kinds %}
            || max(case when kind = '{{ kind }}' then ', {{ kind }}' else '' end)
        {% endfor %} as kind_list,
        ''
        {% for place in range(1, kinds | length + 1) %}
            || coalesce(max(case when kind_rank = 1 and place = {{ place }} then ' ' || sentence end), '')
        {% endfor %} as sentence_list
    from sentences
    group by entity_id
),

costed as (
    select
        stories.*,
        confidences.last_verdict,
        confidences.last_closed_on,
        confidences.as_of,
        confidences.di_confidence,
        confidences.fraud_confidence,
        confidences.confidence,
        case when {{ btests.level_name('exposures.entity_id') }} = 'partner' then exposures.entity_id end as partner_id,
        {{ btests.as_double(
            'coalesce(exposures.recent_amount + confidences.suspicious_amount, exposures.recent_amount, '
            ~ 'confidences.suspicious_amount, ' ~ default_cost ~ ')'
        ) }} as estimated_cost
    from stories
    inner join confidences on stories.entity_id = confidences.entity_id
    left join exposures on stories.entity_id = exposures.entity_id
),

risks as (
    select
        *,
        {{ btests.rounded_ratio(
            btests.expected_risk('coalesce(fraud_confidence, 0)', 'coalesce(di_confidence, 0)', 'estimated_cost'), 1, 2
        ) }} as expected_risk
    from costed
),

-- With no cost to go by, nothing shows that an investigation would not pay.
decisions as (
    select
        *,
        coalesce(expected_risk > {{ settings.investigation_cost }}, true) as is_alarm
    from risks
),

-- A case that returns on the day of its verdict has two rows for it, and the later is the new one's.
arrivals as (
    select
        queue_days.entity_id,
        max(queue_days.first_queued_on) as arrived_on,
        max(today.queued_on) as today
    from queue_days
    inner join today on queue_days.queued_on = today.queued_on
    group by queue_days.entity_id
),

cases as (
    select
        cast(row_number() over (
            order by
                decisions.is_alarm desc, decisions.expected_risk desc nulls last, decisions.confidence desc,
                decisions.evidence_count desc, {{ btests.by_code_point('decisions.entity_id') }} asc
        ) as integer) as case_rank,
        decisions.entity_id,
        decisions.is_alarm,
        decisions.expected_risk,
        decisions.fraud_confidence,
        decisions.di_confidence,
        decisions.estimated_cost,
        substring(decisions.sentence_list, 2) as summary,
        substring(decisions.kind_list, 3) as evidence_kinds,
        cast(decisions.evidence_count as integer) as evidence_count,
        decisions.first_evidence_on,
        decisions.last_evidence_on,
        decisions.last_verdict,
        decisions.last_closed_on,
        coalesce(decisions.as_of, arrivals.today) as as_of,
        decisions.partner_id,
        {{ btests.level_name(
            'decisions.entity_id',
            "case when decisions.partner_id is null and decisions.entity_id like 'card:%' then 'account' "
            ~ "else 'partner' end"
        ) }} as {{ names.entity_level }},
        {{ btests.as_text(
            "case when open_investigations.entity_id is null then 'new' else 'in_progress' end"
        ) }} as {{ names.status }},
        {{ btests.as_text('open_investigations.owner') }} as {{ names.owner }},
        arrivals.arrived_on as {{ names.first_queued_on }},
        {{ btests.as_text('rings.ring_id') }} as {{ names.ring_id }}
    from decisions
    left join open_investigations on decisions.entity_id = open_investigations.entity_id
    left join arrivals on decisions.entity_id = arrivals.entity_id
    left join rings on decisions.entity_id = rings.entity_id
)

{% if btests.has_input('applications') %}
    {{ btests.with_partner_columns('cases', ref('btests', 'stg_btests__partner_details')) }}
{% else %}
    select * from cases
{% endif %}
