{#
    The heart of the engine, as CTEs that end in `weighed`: the evidence of fraud in each span, as the log of a ratio
    of likelihoods. `crowdings` has each predictor's part. They read three CTEs:

    `compared`  one row per partner, period and predictor: each group's segment_N, past_hits_N and past_expected_N,
                and for each of `spans` its applications_in_S and hits_N_in_S
    `volumes`   one row per span: its applications, those of the others, and the partner's past of both
    `usual`     from btests.segment_lifts
#}
{% macro weighed_spans(spreads, plan, spans) -%}
    {%- set constants, key = btests.evidence_constants(), 'partner_number, period_number, span' -%}
    fields as (
        select
            usual.predictor_number,
            usual.is_flag,
            spreads.weight,
            spreads.within_spread,
            1 / spreads.between_spread - 1 as segment_size,
            {#- Fraud picks this field at these odds, and then one of the groups in use. #}
            ln({{ btests.as_double('case when is_flag then ' ~ constants.flag_odds ~ ' else ' ~ constants.field_odds
                ~ ' end') }} / greatest(2, 0
                {%- for n in plan.groups %} + case when usual_{{ n }} > 1e-2 then 1 else 0 end{% endfor %}
            )) as log_prior
        from usual
        inner join {{ spreads }} as spreads on usual.predictor_number = spreads.predictor_number
    ),

    {#- The partner's past says how far it stands from its segment, of which it counts `segment_size` applications. #}
    blended as (
        select
            {%- for n in plan.groups %}
            segment_{{ n }} * (past_hits_{{ n }} + segment_size * segment_{{ n }})
                / (past_expected_{{ n }} + segment_size * segment_{{ n }}) as blend_{{ n }},
            {%- endfor %}
            compared.*,
            fields.is_flag,
            fields.weight,
            fields.log_prior,
            fields.segment_size,
            1 / (1 / (past_applications + segment_size) + within_spread) as own_size
        from compared
        inner join fields on compared.predictor_number = fields.predictor_number
        {{ btests.computed_once() }}
    ),

    scaled as (
        select *, case when is_flag then 1 else 1 / (blend_{{ plan.groups | join(' + blend_') }}) end as scaling
        from blended
        {{ btests.computed_once() }}
    ),

    owned as (
        select
            {%- for n in plan.groups %}
            {{ btests.clipped('blend_' ~ n ~ ' * scaling', '2e-3', '998e-3') }} as own_{{ n }},
            {%- endfor %}
            scaled.*
        from scaled
        {{ btests.computed_once() }}
    ),

    {#- Only the most overfilled group is weighed. Its z-score and number share one integer; ties go to the first. #}
    ranked as (
        select
            {%- for span in spans %}
            {%- set size = 'applications_in_' ~ span %}
            greatest(0 {%- for n in plan.groups %},
                floor(1e4 * greatest(
                    {{ btests.excess_z('hits_' ~ n ~ '_in_' ~ span, size, 'own_' ~ n, 'own_size') }},
                    {{ btests.excess_z('hits_' ~ n ~ '_in_' ~ span, size, 'segment_' ~ n, 'segment_size') }} - 1
                )) * 100 + {{ 100 - n }}
            {%- endfor %}) as packed_in_{{ span }},
            {%- endfor %}
            owned.*
        from owned
        {{ btests.computed_once() }}
    ),

    {%- set limits = [] %}
    {%- for span in spans %}
        {%- do limits.append({'span': span, 'least_packed': constants.least_z * 10 ** 6}) %}
    {%- endfor %}
    {%- set packed = btests.numbered_column('span', spans, 'packed_in_#') %}
    overfilled as (
        select
            ranked.*,
            limits.span,
            {{ btests.as_integer('100 - mod(' ~ btests.as_bigint(packed) ~ ', 100)') }} as group_number
        from ranked
        inner join ({{ btests.literal_rows({'span': 'integer', 'least_packed': 'double'}, limits) }}) as limits
            on {{ packed }} >= limits.least_packed
        {{ btests.computed_once() }}
    ),

    picked as (
        select
            case span
                {%- for span in spans %}
                when {{ span }} then {{ btests.numbered_column('group_number', plan.groups, 'hits_#_in_' ~ span) }}
                {%- endfor %}
            end as hits,
            {{ btests.numbered_column('span', spans, 'applications_in_#') }} as applications,
            {{ btests.numbered_column('group_number', plan.groups, 'own_#') }} as own_share,
            {{ btests.numbered_column('group_number', plan.groups, 'segment_#') }} as segment_share,
            {{ key }}, predictor_number, group_number, is_flag, weight, log_prior, own_size, segment_size,
            1 / (5e-1 / segment_size + 25e-2 / own_size) as rush_size
        from overfilled
        {{ btests.computed_once() }}
    ),

    {#- Fraud against three honest stories: the partner as before, a rush of other honest people, an odd clientele. #}
    likelihoods as (
        select
            *,
            {%- for name, share, size in [
                ('as_before', 'own_share', 'own_size'),
                ('rush', '25e-2 * own_share + 75e-2 * segment_share', 'rush_size'),
                ('odd_clientele', 'segment_share', 'segment_size'),
            ] %}
            {{ btests.beta_binomial('hits', 'applications', share, size) }} - log_prior as {{ name }},
            {%- endfor %}
            {%- for name, share in {'new_fraud': 'own_share', 'old_fraud': 'segment_share'}.items() %}
            {{ btests.beta_binomial('hits', 'applications',
                share ~ ' + ' ~ constants.crowded_share ~ ' * (1 - ' ~ share ~ ')',
                btests.as_double(constants.crowded_size)) }} as {{ name }}{{ ',' if loop.first }}
            {%- endfor %}
        from picked
        {{ btests.computed_once() }}
    ),

    crowdings as (
        select
            {%- for name, ratio in {
                'against_past': 'new_fraud - as_before', 'against_rush': 'new_fraud - rush',
                'against_segment': 'old_fraud - odd_clientele',
            }.items() %}
            {{ btests.thousandths('weight * ' ~ btests.soft_plus(ratio)) }} as {{ name }},
            {%- endfor %}
            {{ key }}, predictor_number, group_number, is_flag, hits, own_share, segment_share
        from likelihoods
        {{ btests.planned_once() }}
    ),

    crowding_totals as (
        select
            {%- for name in ['against_past', 'against_rush', 'against_segment'] %}
            {{ btests.as_double('sum(' ~ name ~ ')') }} / 1000 as {{ name }},
            {%- endfor %}
            {{ key }}
        from crowdings
        group by {{ key }}
    ),

    {#- The others' volume may halve for reasons of their own, as when the largest partner leaves. #}
    paces as (
        select
            volumes.*,
            case when past_volume > 0 then
                past_volume * greatest(others / past_others, span / (2 * past_blocks * {{ plan.block_steps }})) + 1e-2
            end as expected,
            1 / (2 * spreads.volume_spread + 1 / greatest(past_volume, 1)) as volume_size,
            spreads.total_weight
        from volumes
        cross join (
            select max(volume_spread) as volume_spread, sum(weight) as total_weight from {{ spreads }}
        ) as spreads
        {{ btests.computed_once() }}
    ),

    {#- Most fraud multiplies the volume, and some leaves it flat. Few honest rushes do more than double it. #}
    {%- set fraud_mean = '25e-1 * expected + span * ' ~ plan.step_days ~ ' / 7e0' %}
    {%- set count = 'greatest(applications, expected)' %}
    surges as (
        select
            *,
            coalesce({{ btests.negative_binomial(count, fraud_mean, btests.as_double(12)) }}
                - {{ btests.negative_binomial(count, 'expected', 'volume_size') }}, 0) as surge,
            case when expected is null then 0 else
                13e-1 * {{ btests.clipped('ln((applications + 2) / (expected + 2) / 2)', 0, 2) }}
            end as beyond_rush
        from paces
        {{ btests.computed_once() }}
    ),

    {#- Real partners have heavier tails than the two wider stories, so evidence against those is tempered. #}
    {%- set allowance = 'ln(1 + applications) / 2 + 65e-2 * ln(' ~ btests.ratio('surges.span', plan.block_steps)
        ~ ') - total_weight / 3' %}
    stories as (
        select
            surges.*,
            least(
                coalesce(against_past, 0) + {{ btests.soft_plus('surge + 3') }} - 37e-1,
                55e-2 * coalesce(against_rush, 0) + 4e-1 + beyond_rush + {{ allowance }}
            ) as new_fraud,
            least(
                coalesce(against_segment, 0) - 7e-1, 55e-2 * (coalesce(against_segment, 0) - 1) + {{ allowance }}
            ) - 6e-1 * ln(1 + past_applications / 20) as old_fraud
        from surges
        left join crowding_totals as totals
            on surges.partner_number = totals.partner_number
            and surges.period_number = totals.period_number
            and surges.span = totals.span
        {{ btests.computed_once() }}
    ),

    {#- A new fraud has had to beat the past and a rush. One that was there all along need only beat the segment. #}
    weighed as (
        select
            {{ key }},
            applications,
            expected,
            {{ btests.thousandths('greatest(surge, 0)') }} as volume_evidence,
            past_applications = 0 or old_fraud > new_fraud as is_against_segment,
            {{ btests.thousandths('greatest(new_fraud, old_fraud)') }} as evidence
        from stories
        {{ btests.planned_once() }}
    )
{%- endmacro %}


{# How many standard deviations `hits` lie above a share that is known as if from `size` applications. #}
{% macro excess_z(hits, applications, share, size) %}
    {{ return('(' ~ hits ~ ' - ' ~ applications ~ ' * ' ~ share ~ ') / sqrt((' ~ applications ~ ' * ' ~ share
        ~ ' * (1 - ' ~ share ~ ') + 25e-2) * (1 + ' ~ applications ~ ' / ' ~ size ~ '))') }}
{% endmacro %}


{# SQL for the column whose name is `pattern` with the value of `chooser`, one of `numbers`, for its #. #}
{% macro numbered_column(chooser, numbers, pattern) -%}
    case {{ chooser }} {%- for n in numbers %} when {{ n }} then {{ pattern | replace('#', n) }}{% endfor %} end
{%- endmacro %}
