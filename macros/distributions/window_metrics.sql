{#
    One row per B-test, bin count and scored partner-window, with S, KS and chi-square.
    Levels are counted as the columns of one `group by`, so each metric is arithmetic on a row. Predictors with
    the same layout of levels share that arithmetic.
#}
{% macro window_metrics(applications, windows, level_counts, predictors) %}
    {%- set b_tests, shapes, columns = btests.b_tests(predictors), {}, ['segment'] -%}
    {%- for predictor in b_tests -%}
        {%- do shapes.setdefault((predictor.type == 'numeric') ~ predictor.grid.bin_count, []).append(predictor) -%}
        {%- do columns.append('level_' ~ predictor.number) -%}
    {%- endfor -%}
    {%- if not b_tests -%}
        {{ return(btests.literal_rows({
            'window_key': 'bigint', 'predictor': 'text', 'bin_count': 'integer', 'period_days': 'integer', 'partner_id': 'text',
            'sample_name': 'text', 'window_start': 'date', 'window_end': 'date', 'applications': 'integer',
            's': 'double', 'ks': 'double', 'chi_square': 'double',
        }, [])) }}
    {%- endif -%}
    with

    members as (
        {{ btests.window_members(applications, windows, b_tests, columns) }}
    ),

    segment_mix as (
        select window_key, segment, count(*) as applications
        from members
        group by window_key, segment
    )
    {% for alike in shapes.values() %}
    {{ 'union all' if not loop.first }}
    {{ btests.metrics_of_one_layout(alike, windows, level_counts) }}
    {% endfor %}
{%- endmacro %}


{% macro metrics_of_one_layout(predictors, windows, level_counts) %}
    {%- set layout = btests.level_layout(predictors[0]) -%}
    {%- set levels = range(1, layout.missing_level + 1) -%}
    select
        metrics.window_key,
        metrics.predictor,
        bin_counts.bin_count,
        metrics.period_days,
        metrics.partner_id,
        metrics.sample_name,
        metrics.window_start,
        metrics.window_end,
        metrics.applications,
        {%- for metric in ['s', 'ks', 'chi_square'] %}
        case bin_counts.bin_count {%- for k in layout.bins %} when {{ k }} then {{ metric }}_{{ k }}{% endfor %} end
            as {{ metric }}{{ ',' if not loop.last }}
        {%- endfor %}
    from (
        select
            {%- for k, bins in layout.bins.items() %}
            {%- set observed, expected = [], [] %}
            {%- for bin in bins %}
                {%- do observed.append('observed_' ~ k ~ '_' ~ loop.index) %}
                {%- do expected.append('expected_' ~ k ~ '_' ~ loop.index) %}
            {%- endfor %}
            {{ btests.s_statistic(observed, expected) }} as s_{{ k }},
            {{ btests.ks_statistic(observed, expected) }} as ks_{{ k }},
            {{ btests.chi_square_statistic(observed, expected) }} as chi_square_{{ k }},
            {%- endfor %}
            window_key, predictor, period_days, partner_id, sample_name, window_start, window_end, applications
        from (
            select
                {%- for k, bins in layout.bins.items() %}
                {%- for first_level, last_level in bins %}
                {%- for side in ['observed', 'expected'] %}
                ({{ side }}_{{ range(first_level, last_level + 1) | join(' + ' ~ side ~ '_') }})
                    / {{ btests.as_double('windows.applications') }} as {{ side }}_{{ k }}_{{ bins.index([first_level, last_level]) + 1 }},
                {%- endfor %}
                {%- endfor %}
                {%- endfor %}
                counts.predictor,
                windows.*
            from (
                {%- for predictor in predictors %}
                {{ 'union all' if not loop.first }}
                {{ btests.level_counts_by_window(predictor, levels, level_counts) }}
                {%- endfor %}
            ) as counts
            inner join {{ windows }} as windows on counts.window_key = windows.window_key
            where {{ btests.is_scored('windows', predictors) }}
        ) as shares
    ) as metrics
    cross join (select {{ layout.bins | join(' as bin_count union all select ') }} as bin_count) as bin_counts
{%- endmacro %}


{# For one predictor: each window's applications at each level, and how many their segments would have there. #}
{% macro level_counts_by_window(predictor, levels, level_counts) -%}
    select
        {{ btests.as_text(btests.text(predictor.name)) }} as predictor,
        observed.*,
        expected_{{ levels | join(', expected_') }}
    from (
        select
            {%- for level in levels %}
            count(case when level_{{ predictor.number }} = {{ level }} then 1 end) as observed_{{ level }},
            {%- endfor %}
            window_key
        from members
        group by window_key
    ) as observed
    inner join (
        select
            {%- for level in levels %}
            sum(segment_mix.applications * segment_shares.share_{{ level }}) as expected_{{ level }},
            {%- endfor %}
            segment_mix.window_key
        from segment_mix
        inner join (
            select
                {%- set total = btests.as_double('sum(applications)') %}
                {%- for level in levels %}
                sum(case when level_number = {{ level }} then applications else 0 end) / {{ total }} as share_{{ level }},
                {%- endfor %}
                segment
            from {{ level_counts }}
            where predictor = {{ btests.text(predictor.name) }}
            group by segment
        ) as segment_shares on segment_mix.segment = segment_shares.segment
        group by segment_mix.window_key
    ) as expected on observed.window_key = expected.window_key
{%- endmacro %}
