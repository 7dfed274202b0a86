-- One row per entity with an open case, ranked by expected risk.
{{ config(enabled=btests.has_cases()) }}
{% set settings = btests.settings() %}
{% set default_cost = 'null' if settings.case_default_cost is none else settings.case_default_cost %}
{# The kinds of evidence, with the noun for a further one of the kind. #}
{% set kinds = {
    'trigger': 'alert', 'score': 'score alert', 'profile': none, 'trust': none,
    'scenario': 'scenario', 'card': 'transaction',
} %}

with

evidence as (select * from {{ ref('btests', 'int_btests__evidence') }}),

told as (select * from {{ ref('btests', 'btests__case_evidence') }}),

exposures as (select * from {{ ref('btests', 'int_btests__exposures') }}),

confidences as (
    select
        entity_id,
        last_verdict,
        last_closed_on,
        max(as_of) as as_of,
        max(case when kind != 'trust' then confidence end) as fraud_confidence,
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
        confidences.*,
        exposures.partner_id,
        {{ btests.as_double(
            'coalesce(exposures.recent_amount + confidences.suspicious_amount, exposures.recent_amount, '
            ~ 'confidences.suspicious_amount, ' ~ default_cost ~ ')'
        ) }} as estimated_cost
    from confidences
    left join exposures on confidences.entity_id = exposures.partner_id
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

cases as (
    select
        cast(row_number() over (
            order by
                decisions.is_alarm desc, decisions.expected_risk desc nulls last, decisions.confidence desc,
                stories.evidence_count desc, {{ btests.by_code_point('decisions.entity_id') }} asc
        ) as integer) as case_rank,
        decisions.entity_id,
        decisions.is_alarm,
        decisions.expected_risk,
        decisions.fraud_confidence,
        decisions.di_confidence,
        decisions.estimated_cost,
        substr(stories.sentence_list, 2) as summary,
        substr(stories.kind_list, 3) as evidence_kinds,
        cast(stories.evidence_count as integer) as evidence_count,
        stories.first_evidence_on,
        stories.last_evidence_on,
        decisions.last_verdict,
        decisions.last_closed_on,
        decisions.as_of,
        decisions.partner_id
    from decisions
    inner join stories on decisions.entity_id = stories.entity_id
)

{% if btests.has_input('applications') %}
    {{ btests.with_partner_columns('cases', ref('btests', 'stg_btests__partner_details')) }}
{% else %}
    select * from cases
{% endif %}
