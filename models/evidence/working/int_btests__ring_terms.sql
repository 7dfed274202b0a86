-- One row per partner and week in which it overfills the very groups that an odd partner does: what that adds to its
-- raw evidence. A term of its own pays for the search among all groups, which another's habits make needless.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, b_tests = btests.evidence_plan(run), btests.b_tests(run.settings.predictors) %}

with

terms as {{ btests.not_materialized() }} (
    select * from {{ ref('btests', 'int_btests__terms') }}
    where {{ btests.level_name('entity_id') }} = 'partner' and {{ 'true' if 'rings' in run.derived else 'false' }}
),

fields as {{ btests.not_materialized() }} (
    select
        terms.*,
        spreads.weight,
        spreads.groups_in_use
    from terms
    inner join {{ ref('btests', 'int_btests__spreads') }} as spreads
        on terms.predictor_number = spreads.predictor_number
    where terms.predictor_number in {{ btests.in_list(b_tests | map(attribute='number') | list) }}
),

odd as (
    select
        entity_id,
        week_number,
        count(*) over (partition by week_number) as odd_partners
    from terms
    group by entity_id, week_number
    having {{ btests.rounded_share('sum(raw_evidence)', 6) }} >= {{ plan.odd_evidence }}
),

odd_habits as (
    select
        fields.entity_id as companion_id,
        fields.week_number,
        fields.predictor_number,
        fields.group_number,
        odd.odd_partners,
        count(*) over (partition by fields.entity_id, fields.week_number) as habits,
        sum(fields.weight) over (partition by fields.entity_id, fields.week_number) as habits_weight,
        sum(1 / fields.groups_in_use) over (partition by fields.entity_id, fields.week_number) as by_chance
    from fields
    inner join odd on fields.entity_id = odd.entity_id and fields.week_number = odd.week_number
    where fields.raw_evidence > 0
),

-- Told where to look, a field weighs z^2 / 2 - ln 2. A habit that the partner lacks has z = 0.
matches as (
    select
        fields.entity_id,
        fields.week_number,
        odd_habits.companion_id,
        max(fields.span_days) as span_days,
        max(odd_habits.habits) as habits,
        count(*) as shared,
        max(odd_habits.by_chance) as by_chance,
        max(odd_habits.odd_partners) as odd_partners,
        count(*) over (partition by odd_habits.companion_id, fields.week_number) as sharers,
        {{ btests.rounded_share(
            'sum(fields.weight * fields.z_squared / 2 - fields.raw_evidence) - max(odd_habits.habits_weight) * ln('
            ~ btests.as_double(2) ~ ')', 4
        ) }} as gain
    from fields
    inner join odd_habits
        on
            fields.week_number = odd_habits.week_number
            and fields.predictor_number = odd_habits.predictor_number
            and fields.group_number = odd_habits.group_number
            and fields.entity_id != odd_habits.companion_id
    where fields.z_squared >= 4
    group by fields.entity_id, fields.week_number, odd_habits.companion_id
    having count(*) > 1 and 2 * count(*) > max(odd_habits.habits)
),

-- What many partners do at once is the market's doing.
ranked as (
    select
        *,
        row_number() over (
            partition by entity_id, week_number order by gain desc, {{ btests.by_code_point('companion_id') }} asc
        ) as place
    from matches
    where sharers < {{ btests.most_sharers() }} and gain > ln({{ btests.as_double('odd_partners') }})
)

select
    entity_id,
    week_number,
    {{ btests.derived_number('rings') }} as predictor_number,
    0 as group_number,
    span_days,
    false as is_against_past,
    {{ btests.as_bigint('habits') }} as applications,
    {{ btests.as_bigint('shared') }} as observed,
    {{ btests.literals({}, {'past_applications': 'bigint', 'past_observed': 'bigint'}) }},
    {{ btests.rounded_share('by_chance', 6) }} as expected,
    {{ btests.literals({}, {'dispersion': 'double', 'z_squared': 'double'}) }},
    true as is_compared,
    {{ btests.rounded_share(
        'gain + ln((1 - ' ~ plan.field_chance ~ ') * exp(-least(gain, 50)) + '
        ~ btests.as_double(plan.field_chance) ~ ' / odd_partners)', 6
    ) }} as raw_evidence,
    companion_id
from ranked
where place = 1
