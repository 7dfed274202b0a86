-- One row per entity with an open case and thing that is known against it, however weak.
{{ config(enabled=btests.has_cases()) }}
{% set parts = [
    ref('btests', 'int_btests__alert_evidence') if btests.has_input('applications'),
    ref('btests', 'int_btests__profile_evidence') if btests.has_input('applications'),
    ref('btests', 'int_btests__trust_evidence') if btests.has_trust(),
    ref('btests', 'int_btests__scenario_evidence') if btests.has_scenarios(),
    ref('btests', 'int_btests__card_evidence') if btests.has_input('transactions'),
] | select | list %}

with

standings as (select * from {{ ref('btests', 'int_btests__standings') }}),

-- as_of is the last day of the input that a piece comes from. It is not fresh if it only repeats what the entity's
-- last investigation saw. A weak profile or trust does not open a case.
evidence as (
    {% for part in parts %}
        {% if not loop.first %}union all{% endif %}
        select
            entity_id,
            {{ btests.as_text('kind') }} as kind,
            {{ btests.as_text('source_id') }} as source_id,
            occurred_on,
            as_of,
            applied_from,
            applied_until,
            {{ btests.as_double('confidence') }} as confidence,
            {{ btests.as_money('amount') }} as amount,
            opens_case,
            is_strong,
            is_fresh,
            description
        from {{ part }}
    {% endfor %}
),

weighed as (
    select
        evidence.*,
        standings.verdict as last_verdict,
        standings.closed_on as last_closed_on,
        standings.closed_on is null or (evidence.occurred_on > standings.closed_on and evidence.is_fresh) as is_new,
        -- A clearing may have been a mistake, so it lapses. A confirmed fraud needs no second look at the same facts.
        standings.verdict = 'no_fraud'
        and evidence.as_of > {{ btests.add_days('standings.closed_on', btests.settings().case_quiet_days) }}
            as is_quiet_over
    from evidence
    left join standings on evidence.entity_id = standings.entity_id
    where not coalesce(standings.is_blocked, false)
),

gathered as (
    select
        *,
        count(case when opens_case and (is_new or is_quiet_over) then 1 end) over (partition by entity_id) as grounds,
        count(case when kind = 'score' and is_new then 1 end) over (partition by entity_id) as score_alerts
    from weighed
)

select
    {{ dbt.hash("kind || '|' || " ~ dbt.hash('source_id') ~ " || '|' || entity_id") }} as evidence_id,
    entity_id,
    kind,
    source_id,
    occurred_on,
    as_of,
    applied_from,
    applied_until,
    {{ btests.rounded_share('confidence') }} as confidence,
    amount,
    is_new,
    -- A weak profile or trust still enters the formula, but accuses nobody in words. A score alert tells the profile.
    (opens_case or is_strong) and (kind != 'profile' or score_alerts = 0) as is_told,
    description,
    last_verdict,
    last_closed_on
from gathered
where grounds > 0
