-- One row per segment and signal, with the share of each group. A segment of `train` has the run's mix. A new one has a
-- row for each week that this build counts, with its own mix then, so that its partners are held against each other.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}

with

signals as ({{ btests.signal_rows(run) }}),

bins as ({{ btests.scorecard_group_rows(run.settings.predictors) }}),

patterns as ({{ btests.part_of_run(
    'patterns', ref('btests', 'int_btests__scope'),
    ref('btests', 'store_btests__patterns'), ref('btests', 'int_btests__patterns')
) }}),

in_new_segments as {{ btests.materialized() }} (
    select
        *,
        {{ btests.mix_key(plan) }} as mix_key
    from {{ ref('btests', 'int_btests__flagged_applications') }}
    where
        new_segment is not null
        and coalesce(copy_number, 1) = 1
        and {{ btests.within('applied_on', [run.recounted_from, run.last_day]) }}
)

select
    {% for g in plan.groups %}
        {{ btests.ratio('sum(case group_number when ' ~ g ~ ' then applications else 0 end)', 'sum(applications)') }}
            as share_{{ g }},
    {% endfor %}
    signals.predictor_number,
    levels.segment as mix_key,
    {{ btests.literals({}, {'partners': 'bigint', 'applications': 'bigint'}) }}
from {{ ref('btests', 'int_btests__run_level_counts') }} as levels
inner join signals on levels.predictor = signals.predictor
left join bins
    on levels.predictor = bins.predictor and levels.level_number between bins.first_level and bins.last_level
group by signals.predictor_number, levels.segment
-- Outcomes are not known in their own week, so a new segment is expected to have the overall rate of early defaults.
union all
select
    {% for g in plan.groups %}
        {{ 'coalesce(own.pattern_value, overall.pattern_value)' if g == 1 else 0 }} as share_{{ g }},
    {% endfor %}
    {{ btests.derived_number('early_defaults') }} as predictor_number,
    mix_keys.mix_key,
    {{ btests.literals({}, {'partners': 'bigint', 'applications': 'bigint'}) }}
from (
    select distinct {{ btests.mix_key(plan) }} as mix_key from {{ ref('btests', 'int_btests__flagged_applications') }}
) as mix_keys
inner join patterns as overall on overall.pattern = 'early_defaults'
left join patterns as own on own.pattern = 'default_rate' and mix_keys.mix_key = own.segment
{% for predictor in [{'number': 0}] + btests.counted_signals(run) if not predictor.known_within %}
    {% set own = btests.scorecard_groups(predictor) if predictor.number else [] %}
    union all
    select
        {% for g in plan.groups %}
            {% set group = own[g - 1] or {'condition': 'false'} %}
            {{ btests.ratio(
                'count(' ~ (group.flag or 'case when ' ~ group.condition ~ ' then 1 end') ~ ')', 'count(*)'
            ) }} as share_{{ g }},
        {% endfor %}
        {{ predictor.number }} as predictor_number,
        mix_key,
        count(distinct partner_id) as partners,
        count(*) as applications
    from in_new_segments
    group by mix_key
{% endfor %}
