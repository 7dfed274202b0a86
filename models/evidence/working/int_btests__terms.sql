-- One row per entity, week that this build weighs and signal: what that signal adds to the raw evidence of fraud, in
-- the span where they add up to most. docs/evidence.md has the formula.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.start_batches(
        ref('btests', 'int_btests__weeks'),
        'case when week_number >= ' ~ btests.week_holding(
            btests.row_of(ref('btests', 'int_btests__scope')).recounted_from,
            btests.row_of(ref('btests', 'int_btests__scope'))
        ) ~ ' then 60 else 0 end',
        'entity_id'
    ) }}",
    post_hook='{{ btests.finish_batches() }}'
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}
{% set b_tests = btests.in_list(btests.b_tests(run.settings.predictors) | map(attribute='number') | list) %}
{% set high, low = btests.derived_number('high_numbers'), btests.derived_number('low_numbers') %}

with

spans as (select * from {{ ref('btests', 'int_btests__spans') }}),

spreads as (select * from {{ ref('btests', 'int_btests__spreads') }}),

compared as (
    select
        {% for g in plan.groups %}
            {{ btests.segment_share('_' ~ g) }} as segment_share_{{ g }},
        {% endfor %}
        spans.*,
        spreads.{{ btests.measured_constants() | reject('equalto', 'within_spread') | join(', spreads.') }},
        -- Honest bursts are short, and so move a short span more.
        spreads.within_spread * {{ plan.spans[-1] }} / spans.span_weeks as within_spread,
        spreads.chance,
        spreads.is_never_a_norm
    from spans
    inner join spreads on spans.predictor_number = spreads.predictor_number
    {{ btests.computed_once() }}
),

sized as (
    select
        {% for g in plan.groups %}
            {{ btests.segment_size('_' ~ g) }} as segment_size_{{ g }},
        {% endfor %}
        *,
        {{ btests.volume_norms() }}
    from compared
    {{ btests.computed_once() }}
),

-- A partner may be a specialist in any kind of applicant, but not in those who do not pay.
bounded as (
    select
        *,
        is_never_a_norm and {{ btests.own_share('_1') }} > {{ btests.highest_norm(plan) }} as is_past_no_excuse
    from sized
    {{ btests.computed_once() }}
),

-- Whoever comes to look more like the segment has done nothing odd.
owned as (
    select
        {% for g in plan.groups %}
            {% set share = 'greatest(' ~ btests.own_share('_' ~ g) ~ ', segment_share_' ~ g ~ ')' %}
            {% if loop.first %}
                case when is_past_no_excuse then segment_share_1 else {{ share }} end as share_1,
                {{ btests.mix_dispersion('_1') }}
                + case when is_past_no_excuse then (applications - 1) * between_spread else 0 end as dispersion_1,
            {% else %}
                {{ share }} as share_{{ g }},
                {{ btests.mix_dispersion('_' ~ g) }} as dispersion_{{ g }},
            {% endif %}
        {% endfor %}
        *
    from bounded
    {{ btests.computed_once() }}
),

excesses as (
    select
        {% for g in plan.groups %}
            case when predictor_number > 0 then {{ btests.rounded_share(
                '2 * ' ~ btests.surprise('hits_' ~ g, 'applications', 'share_' ~ g) ~ ' / dispersion_' ~ g, 6
            ) }} end as z_squared_{{ g }},
        {% endfor %}
        *
    from owned
    {{ btests.computed_once() }}
),

-- A field counts by its most overfilled group.
chosen as (
    select
        *,
        case greatest(0, z_squared_{{ plan.groups | join(', z_squared_') }})
            {% for g in plan.groups %}
                when z_squared_{{ g }} then {{ g }}
            {% endfor %}
            else 0
        end as group_number
    from excesses
    {{ btests.computed_once() }}
),

-- Whoever was there when the data began, and has no past yet, has nobody to be held against for its volume.
-- Nor has a further level: work moves between employees and shops between chains, and what is added shows at a partner.
signals as (
    select
        {% for name, of_group, of_volume in [
            ('observed', 'hits_#', 'applications'),
            ('expected', 'applications * share_#', 'usual_volume'),
            ('is_above_segment', 'share_# > segment_share_# and not is_past_no_excuse', 'true'),
            ('past_observed', 'past_hits_#', 'past_applications'),
            ('dispersion', 'dispersion_#', btests.volume_dispersion()),
            ('z_squared', 'z_squared_#', btests.volume_z_squared(plan)),
        ] %}
            coalesce({{ btests.numbered_column('group_number', plan.groups, of_group) }}, {{ of_volume }})
                as {{ name }},
        {% endfor %}
        entity_id,
        week_number,
        span_weeks,
        predictor_number,
        group_number,
        applications,
        past_applications,
        days_open,
        case
            when predictor_number > 0 then weight
            when {{ btests.level_name('entity_id') }} = 'partner' and (past_applications > 0 or is_newcomer) then weight
            else 0
        end as weight,
        chance,
        groups_in_use
    from chosen
    {{ btests.computed_once() }}
),

terms as {{ btests.materialized() }} (
    select
        *,
        {{ btests.raw_term('z_squared') }} as raw_evidence
    from signals
    {{ btests.planned_once() }}
),

-- A tail tells of a shifted mix, as the B-tests do, and often by the same applications. It adds what they do not.
totals as (
    select
        entity_id,
        week_number,
        span_weeks,
        -- Late flags may count in a span that has no applications of its own.
        coalesce(max(days_open), span_weeks * {{ plan.week_days }}) as span_days,
        sum(raw_evidence) as total,
        sum(case when predictor_number in {{ b_tests }} then greatest(raw_evidence, 0) else 0 end) as of_b_tests,
        sum(case when predictor_number = {{ high }} then raw_evidence else 0 end) as of_high,
        sum(case when predictor_number = {{ low }} then raw_evidence else 0 end) as of_low
    from terms
    group by entity_id, week_number, span_weeks
),

ranked_spans as (
    select
        *,
        row_number() over (
            partition by entity_id, week_number
            order by
                {{ btests.rounded_share('total - least(of_high, of_b_tests) - least(of_low, of_b_tests)', 6) }} desc,
                span_weeks
        ) as place
    from totals
)

select
    terms.entity_id,
    terms.week_number,
    terms.predictor_number,
    terms.group_number,
    {{ btests.as_integer('ranked_spans.span_days') }} as span_days,
    terms.is_above_segment and terms.past_applications > 0 as is_against_past,
    {% for name in ['applications', 'observed', 'past_applications', 'past_observed'] %}
        {{ btests.as_bigint('terms.' ~ name) }} as {{ name }},
    {% endfor %}
    {% for name in ['expected', 'dispersion', 'z_squared'] %}
        {{ btests.rounded_share('terms.' ~ name, 6) }} as {{ name }},
    {% endfor %}
    terms.weight > 0 as is_compared,
    case
        when {{ btests.is_tail('terms.predictor_number') }}
            then {{ btests.rounded_share('greatest(terms.raw_evidence - ranked_spans.of_b_tests, 0)', 6) }}
        else terms.raw_evidence
    end as raw_evidence,
    {{ btests.as_text('null') }} as companion_id
from terms
inner join ranked_spans
    on
        terms.entity_id = ranked_spans.entity_id
        and terms.week_number = ranked_spans.week_number
        and terms.span_weeks = ranked_spans.span_weeks
where ranked_spans.place = 1
