{# The two lists of columns in which btests.window_histograms gives the shares: observed, and expected. #}
{% macro share_columns(predictors) %}
    {% set observed, expected = [], [] %}
    {% for bin in range(1, btests.axis_values(btests.b_tests(predictors), 'bin_count') | max | default(1) + 2) %}
        {% do observed.append('observed_' ~ bin) %}
        {% do expected.append('expected_' ~ bin) %}
    {% endfor %}
    {{ return((observed, expected)) }}
{% endmacro %}


{#
    One row per B-test, bin count and scored partner-window, with its bins as columns. `observed_N` is the share of the
    window's applications in bin N, and `expected_N` the mean of that bin's share in each one's segment.
    Both are 0 beyond the row's last bin.
#}
{% macro window_histograms(applications, windows, level_counts, predictors, step_days) %}
{%- set b_tests, layouts = btests.b_tests(predictors), {} -%}
{#- Where an application falls in very many windows, subtracting running counts is quicker than counting each. -#}
{%- set periods = btests.axis_values(b_tests, 'period_days') -%}
{%- set is_running = (periods | sum / step_days if step_days else periods | length) > 32 -%}
{%- set columns = ['segment', 'partner_number', 'applied_on'] if is_running else ['segment'] -%}
{%- set observed, expected = btests.share_columns(predictors) -%}
{%- for predictor in b_tests -%}
    {%- do layouts.setdefault((predictor.type == 'numeric') ~ predictor.grid.bin_count, []).append(predictor) -%}
    {%- do columns.append('level_' ~ predictor.number) -%}
{%- endfor -%}
{%- if not b_tests -%}
    {{ return(btests.literal_rows(dict({
        'window_key': 'bigint', 'predictor': 'text', 'bin_count': 'integer', 'period_days': 'integer',
        'partner_id': 'text', 'sample_name': 'text', 'window_start': 'date', 'window_end': 'date',
        'applications': 'integer',
    }, **dict.fromkeys(observed + expected, 'double')), [])) }}
{%- endif -%}
with

members as ({{ btests.window_members(applications, windows, b_tests, columns) }}),

segment_mix as (
    select
        {%- for own in b_tests if own.among %}
        count(level_{{ own.number }}) as {{ own.size_column }},
        {%- endfor %}
        {%- if is_running %}
        min({{ btests.day_key() }}) as first_day, max({{ btests.day_key() }}) as last_day,
        {%- endif %}
        window_key, segment, count(*) as applications
    from members
    group by window_key, segment
)
{%- if is_running %},

busy_spans as (
    select window_key, min(first_day) as first_day, max(last_day) as last_day
    from segment_mix
    group by window_key
)
{%- endif %}

{#- Each predictor is counted once, by level: the finest bins, of which those of every bin count are runs. #}
{%- for predictor in b_tests %}
{%- set n, levels = predictor.number, range(1, btests.level_layout(predictor).missing_level + 1) %},

segment_shares_{{ n }} as (
    select
        {%- set total = btests.as_double('sum(applications)') %}
        {%- for level in levels %}
        sum(case when level_number = {{ level }} then applications else 0 end) / {{ total }} as share_{{ level }},
        {%- endfor %}
        segment
    from {{ level_counts }}
    where predictor = {{ btests.text(predictor.name) }}
    group by segment
),

{% if is_running -%}
running_counts_{{ n }} as ({{ btests.running_counts(applications, windows, 'level_' ~ n, levels) }}),

observed_counts_{{ n }} as (
    select
        {%- for level in levels %}
        through.seen_{{ level }} - coalesce(earlier.seen_{{ level }}, 0) as seen_{{ level }},
        {%- endfor %}
        busy_spans.window_key
    from busy_spans
    inner join running_counts_{{ n }} as through on busy_spans.last_day = through.own_day
    left join running_counts_{{ n }} as earlier on busy_spans.first_day = earlier.next_day
),
{%- else -%}
observed_counts_{{ n }} as (
    select
        {%- for level in levels %}
        count(case when level_{{ n }} = {{ level }} then 1 end) as seen_{{ level }},
        {%- endfor %}
        window_key
    from members
    group by window_key
),
{%- endif %}

expected_counts_{{ n }} as (
    select
        {%- for level in levels %}
        sum(segment_mix.{{ predictor.get('size_column', 'applications') }} * shares.share_{{ level }})
            as due_{{ level }},
        {%- endfor %}
        segment_mix.window_key
    from segment_mix
    inner join segment_shares_{{ n }} as shares on segment_mix.segment = shares.segment
    group by segment_mix.window_key
),

counts_{{ n }} as (
    select {{ btests.as_text(btests.text(predictor.name)) }} as predictor, seen.*, due_{{ levels | join(', due_') }}
    from observed_counts_{{ n }} as seen
    inner join expected_counts_{{ n }} as due on seen.window_key = due.window_key
)
{%- endfor %}

{#- Predictors with the same layout of levels share the step from levels to bins. #}
{%- for alike in layouts.values() %}
{%- set bins_by_count, size = btests.level_layout(alike[0]).bins, btests.window_size('scored', alike) %}
{{ 'union all' if not loop.first }}
select
    scored.window_key, counts.predictor, bin_counts.bin_count, scored.period_days, scored.partner_id,
    scored.sample_name, scored.window_start, scored.window_end, {{ size }} as applications
    {%- for side, shares in [('seen_', observed), ('due_', expected)] %}
    {%- for share in shares %}
    {%- set bin = loop.index0 %},
    case bin_counts.bin_count
        {%- for bin_count, bins in bins_by_count.items() %}
        when {{ bin_count }}
            then {{ side ~ range(bins[bin][0], bins[bin][1] + 1) | join(' + ' ~ side) if bins[bin] else 0 }}
        {%- endfor %}
    end / {{ btests.as_double(size) }} as {{ share }}
    {%- endfor %}
    {%- endfor %}
from (select * from counts_{{ alike | map(attribute='number') | join(' union all select * from counts_') }}) as counts
inner join {{ windows }} as scored on counts.window_key = scored.window_key
cross join (select {{ bins_by_count | join(' as bin_count union all select ') }} as bin_count) as bin_counts
where {{ btests.is_scored('scored', alike) }}
{%- endfor %}
{%- endmacro %}


{# One row per partner and day with applications: how many it has had in each level, since the first window began. #}
{% macro running_counts(applications, windows, column, levels) %}
    {%- set in_order = 'partition by partner_number order by own_day' %}
    select
        {%- for level in levels %}
        {{ btests.as_integer('sum(seen_' ~ level ~ ') over (' ~ in_order ~ ' rows unbounded preceding)') }}
            as seen_{{ level }},
        {%- endfor %}
        own_day, lead(own_day) over ({{ in_order }}) as next_day
    from (
        select
            {%- for level in levels %}
            count(case when {{ column }} = {{ level }} then 1 end) as seen_{{ level }},
            {%- endfor %}
            partner_number, min({{ btests.day_key() }}) as own_day
        from {{ applications }}
        where applied_on >= (select min(window_start) from {{ windows }} as windows)
        group by partner_number, applied_on
    ) as daily
{% endmacro %}
