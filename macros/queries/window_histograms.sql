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
{% macro window_histograms(applications, windows, level_counts, predictors) %}
{%- set b_tests, layouts, columns = btests.b_tests(predictors), {}, ['segment'] -%}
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
        window_key, segment, count(*) as applications
    from members
    group by window_key, segment
)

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

observed_counts_{{ n }} as (
    select
        {%- for level in levels %}
        count(case when level_{{ n }} = {{ level }} then 1 end) as seen_{{ level }},
        {%- endfor %}
        window_key
    from members
    group by window_key
),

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
