-- One row per lead and application in the days of its evidence: how likely it is to be invented, and why.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set lifts = btests.patterns_of(
    run.run_id, ref('btests', 'store_btests__patterns'), ref('btests', 'int_btests__patterns'), ['lift']
) %}
{% set tied = btests.described_fields(run.settings.predictors, lifts if run.derived else []).values()
    | selectattr('lifts') | list %}

with

members as (select * from {{ ref('btests', 'int_btests__lead_applications') }}),

lead_groups as (select * from {{ ref('btests', 'int_btests__lead_groups') }}),

phrases as ({{ btests.group_phrases(ref('btests', 'int_btests__run_bins'), btests.counted_signals(run)) }}),

ties as ({{ btests.literal_rows({'number': 'integer', 'name': 'text', 'tied_to': 'text'}, tied) }}),

-- At least as many are invented as crowd into any one group.
priors as (
    select
        entity_id,
        {{ btests.clipped('max(case when is_overfilled then crowded_share else 0 end)', '1e-1', '8e-1') }} as share
    from lead_groups
    group by entity_id
),

-- An application is in one group of a B-test. Of a flag's variants, only the most telling counts.
signs as (
    select
        grouped.member_number,
        grouped.oddest_field,
        lead_groups.*,
        row_number() over (
            partition by grouped.entity_id, grouped.member_number, grouped.predictor_number
            order by lead_groups.evidence desc, grouped.group_number asc
        ) as place_in_predictor
    from ({{ btests.group_members('members', 'entity_id, member_number, oddest_field', run) }}) as grouped
    inner join lead_groups
        on
            grouped.entity_id = lead_groups.entity_id
            and grouped.predictor_number = lead_groups.predictor_number
            and grouped.group_number = lead_groups.group_number
),

told as (
    select
        signs.entity_id,
        signs.member_number,
        signs.evidence,
        case
            when signs.is_overfilled
                then
                    'One of ' || {{ btests.as_text('signs.hits') }} || ' ' || phrases.phrase
                    || coalesce(', here ' || ties.name || ' with ' || ties.tied_to, '') || '; '
                    || {{ btests.expected_text('signs.expected') }}
        end as reason,
        row_number() over (
            partition by signs.entity_id, signs.member_number
            order by signs.is_overfilled desc, signs.evidence desc, signs.predictor_number asc
        ) as reason_number
    from signs
    inner join phrases
        on signs.predictor_number = phrases.predictor_number and signs.group_number = phrases.group_number
    left join ties
        on signs.predictor_number = {{ btests.derived_number('odd_combinations') }} and signs.oddest_field = ties.number
    where signs.place_in_predictor = 1
),

totals as (
    select
        {% for number in [1, 2, 3] %}
            max(case when reason_number = {{ number }} then reason end) as reason_{{ number }},
        {% endfor %}
        entity_id,
        member_number,
        {{ btests.as_double('sum(evidence)') }} / 1000 as evidence
    from told
    group by entity_id, member_number
)

select
    {% for column in btests.tracing_columns() %}
        members.{{ column }},
    {% endfor %}
    members.entity_id,
    members.partner_id,
    members.applied_on,
    members.evidence_count,
    {{ btests.probability_of(
        btests.log_odds_of('coalesce(priors.share, 1e-1)') ~ ' + coalesce(totals.evidence, 0)'
    ) }} as suspicion,
    coalesce(
        totals.reason_1 || coalesce('. ' || totals.reason_2, '') || coalesce('. ' || totals.reason_3, ''),
        case when members.segment is null then 'Too old to compare' else 'Nothing unusual' end
    ) as reason
from members
left join priors on members.entity_id = priors.entity_id
left join totals on members.entity_id = totals.entity_id and members.member_number = totals.member_number
