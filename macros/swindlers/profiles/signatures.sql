{#
    From a case to a predictor, as in section 3 of Afanasiev and Smirnova, "Predictive Fraud Analytics: B-tests".
    The tables of confirmed frauds and `btests explain` share these three queries.
#}

{#
    One row per span, B-test, bin count and bin. A row of `spans` is an `entity_id` from its `first_day` to its
    `last_day`; if it `is_of_defaults`, only its defaulted loans count. The `past_` columns are of the days before it.
#}
{% macro entity_histograms(spans, applications, levels, level_counts, bins, settings) -%}
    {%- set settings = dict(settings, predictors=btests.b_tests(settings.predictors)) -%}
    {%- set design = btests.evidence_design(settings) -%}
    {%- set past_days = design.past_blocks * design.window_days -%}
    with

    keyed as (
        select
            entity_id, first_day, last_day, ages.n = 1 as is_past, is_of_defaults and ages.n = 0 as is_of_defaults,
            case when ages.n = 0 then first_day else {{ btests.add_days('first_day', -past_days) }} end as window_start,
            case when ages.n = 0 then last_day else {{ btests.add_days('first_day', -1) }} end as window_end,
            {% for part in ['ages.n', 'first_day', 'last_day'] %}{{ btests.as_text(part) }} || {% endfor %}entity_id
                as span_key
        from {{ spans }}
        cross join ({{ btests.integers(2) }}) as ages
    ),

    staged as (
        select copies.*, keyed.span_key
        from ({{ btests.by_entity(applications) }}) as copies
        inner join keyed on copies.entity_id = keyed.entity_id
        where
            copies.applied_on between keyed.window_start and keyed.window_end
            and (copies.defaulted = 1 or not keyed.is_of_defaults)
    ),

    binned as (
        select span_key as partner_id, {{ btests.measured_columns(settings.predictors) | join(', ') }}
        from ({{ btests.binned_applications('staged', levels, level_counts, settings, kept=['span_key']) }}) as own
    ),

    distributions as ({{ btests.segment_distributions(bins, level_counts) }}),

    windows as (
        select variants.*, span_key as partner_id, window_start, window_end, 0 as period_days, 'span' as sample_name
        from keyed
        cross join (select distinct predictor, bin_count from {{ bins }} where bin is not null) as variants
    ),

    counted as (
        select
            {%- for column in ['applications', 'share', 'expected_share'] %}
            max(case when not is_past then {{ column }} end) as {{ column }},
            {%- endfor %}
            coalesce(max(case when is_past then applications end), 0) as past_applications,
            entity_id, first_day, last_day, predictor, bin_count, bin, bin_label
        from ({{ btests.bin_histograms('windows', 'binned', 'distributions', settings.predictors) }}) as histograms
        inner join keyed on histograms.partner_id = keyed.span_key
        group by entity_id, first_day, last_day, predictor, bin_count, bin, bin_label
    )

    select
        {%- for column, total in {'applications': 'span_size', 'past_applications': 'past_size'}.items() %}
        {{ btests.as_double(
            'sum(' ~ column ~ ') over (partition by entity_id, first_day, last_day, predictor, bin_count)'
        ) }} as {{ total }},
        {%- endfor %}
        counted.*
    from counted
    where applications is not null
{%- endmacro %}


{# The rows of those histograms that are the engine's groups, with its numbers for them. #}
{% macro engine_bins(histograms, predictors) -%}
    select histograms.*, counted.predictor_number
    from {{ histograms }} as histograms
    inner join ({{ btests.scorecard_group_rows(predictors) }}) as counted
        on histograms.predictor = counted.predictor
        and histograms.bin_count = counted.variant
        and histograms.bin = counted.group_number
{%- endmacro %}


{# One row per span and B-test of those histograms: its three metrics, its rank by S, and its most overfilled bin. #}
{% macro ranked_b_tests(histograms, predictors) -%}
    {%- set span, sides = 'entity_id, first_day, last_day', btests.share_columns(predictors) -%}
    with

    placed as (
        select
            *,
            row_number() over (
                partition by {{ span }}, predictor
                order by {{ btests.rounded_share('share - expected_share') }} desc, bin
            ) as place
        from ({{ btests.engine_bins(histograms, predictors) }}) as own
    ),

    shares as (
        select
            {%- for side, share in zip(sides, ['share', 'expected_share']) %}
            {%- for column in side %}
            sum(case when bin = {{ loop.index }} then {{ share }} else 0 end) as {{ column }},
            {%- endfor %}
            {%- endfor %}
            {{ span }}, predictor, predictor_number, bin_count,
            {{ btests.as_integer('sum(applications)') }} as applications,
            max(case when place = 1 then bin_label end) as overfilled_bin,
            max(case when place = 1 then share end) as overfilled_share,
            max(case when place = 1 then expected_share end) as expected_share
        from placed
        group by {{ span }}, predictor, predictor_number, bin_count
    ),

    metrics as (
        select
            *,
            {{ btests.s_statistic(*sides) }} as s,
            {{ btests.ks_statistic(*sides) }} as ks,
            {{ btests.chi_square_statistic(*sides) }} as chi_square
        from shares
    )

    select
        *,
        {{ btests.as_integer('row_number() over (partition by ' ~ span ~ ' order by s desc, predictor_number)') }}
            as predictor_rank
    from metrics
{%- endmacro %}


{#
    One row per span of those histograms and other entity whose recent `mixes` have moved as if the same inventor had
    come there. docs/investigating.md has the formulas.
#}
{% macro look_alikes(histograms, mixes, spreads, settings) -%}
    {%- set span, least_z = 'entity_id, first_day, last_day', btests.evidence_constants().least_z -%}
    with

    spreads as (select *, 1 / between_spread - 1 as segment_size from {{ spreads }}),

    {#- Against the entity's own past, which leaves the inventor's habits without the shop's honest clientele. #}
    usual as (
        select
            own.*,
            {{ btests.own_share('past_applications', 'past_size', 'expected_share') }} as own_share,
            {{ btests.own_size('past_size') }} as own_size
        from ({{ btests.engine_bins(histograms, settings.predictors) }}) as own
        inner join spreads on own.predictor_number = spreads.predictor_number
        {{ btests.computed_once() }}
    ),

    habits as (
        select
            {{ span }}, predictor_number, bin as group_number,
            case
                when {{ btests.excess_z('applications', 'span_size', 'own_share', 'own_size') }} >= {{ least_z }}
                then (applications / span_size - own_share) / (1 - own_share) else 0
            end as crowd
        from usual
    ),

    templates as (
        select *, sum(crowd) over (partition by {{ span }}, predictor_number) as field_crowd from habits
    ),

    shifts as (
        select
            entity_id as like_entity_id, predictor_number, group_number, phrase, hits, applications, own_share,
            hits / applications - own_share as shift,
            applications / (1 + applications / own_size) / ((hits / applications + 2 * own_share) / 3 + 2e-2) as weight,
            {{ btests.excess_z('hits', 'applications', 'own_share', 'own_size') }} as z
        from (select * from {{ mixes }} {{ btests.computed_once() }}) as mixes
    ),

    lengths as (
        select like_entity_id, sqrt(8 + sum(weight * shift * shift)) as own_length from shifts group by like_entity_id
    ),

    signs as (
        select
            {{ span }}, like_entity_id, z >= 3 and hits >= applications * own_share + 5 as is_marked,
            {{ btests.number_text('hits') }} || ' of ' || {{ btests.number_text('applications') }} || ' ' || phrase
            || '; ' || {{ btests.expected_text('applications * own_share') }} as reason,
            row_number() over (
                partition by {{ span }}, like_entity_id
                order by {{ btests.rounded_share('weight * shift * crowd', 6) }} desc, predictor_number, group_number
            ) as reason_number
        from templates
        inner join shifts using (predictor_number, group_number)
        where crowd > 0 and z >= {{ least_z }} and entity_id != like_entity_id
    ),

    {#- Among thousands of small entities, some always have two of three applicants in the right group. #}
    pairs as (
        select
            {%- for number in [1, 2, 3] %}
            max(case when reason_number = {{ number }} then reason end) as reason_{{ number }},
            {%- endfor %}
            {{ span }}, like_entity_id, {{ settings.scorecard_window_days }} as counted_days
        from signs
        group by {{ span }}, like_entity_id
        having count(case when is_marked then 1 end) > 0
    ),

    {#- The shift that those habits would make there, which is small where its own clients have them too. #}
    foreseen as (
        select {{ span }}, like_entity_id, weight, shift, crowd - field_crowd * own_share as foreseen
        from pairs
        inner join templates using ({{ span }})
        inner join shifts using (like_entity_id, predictor_number, group_number)
        where field_crowd > 0
    ),

    likenesses as (
        select
            {{ span }}, like_entity_id,
            {{ btests.level_name('like_entity_id') }} as like_entity_level,
            {{ btests.rounded_share(btests.ratio(
                'sum(weight * shift * foreseen)', 'sqrt(sum(weight * foreseen * foreseen)) * max(own_length)'
            ), 6) }} as likeness
        from foreseen
        inner join lengths using (like_entity_id)
        group by {{ span }}, like_entity_id
    ),

    ranked as (
        select
            {{ span }}, like_entity_id, like_entity_level, likeness,
            {{ btests.joined_reasons('pairs') }} as reason,
            cast(row_number() over (
                partition by {{ span }}, like_entity_level
                order by likeness desc, {{ btests.by_code_point('like_entity_id') }}
            ) as integer) as likeness_rank
        from likenesses
        inner join pairs using ({{ span }}, like_entity_id)
        where likeness >= 4e-1
    )

    select * from ranked where likeness_rank <= 10
{%- endmacro %}
