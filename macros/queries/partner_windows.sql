{#
    One row per partner and window of a calendar that holds enough of its binned applications for any predictor.
    `applications_N` counts those of sub-population N.
#}
{% macro partner_windows(applications, calendar, predictors) %}
{%- set smallest = [] -%}
{%- for predictor in predictors %}{% do smallest.append(btests.supports(predictor) | min) %}{% endfor -%}
with

-- One row per window and day in it, so that applications find their windows by an equality.
days as (
    select
        calendar.window_number,
        {{ btests.add_days('calendar.window_start', 'offsets.n') }} as applied_on,
        calendar.period_days - 1 - offsets.n as days_left
    from (select distinct window_number, window_start, period_days from {{ calendar }}) as calendar
    inner join ({{ btests.integers(btests.longest_period(predictors)) }}) as offsets on offsets.n < calendar.period_days
),

sizes as (
    select
        {%- for own in predictors if own.among %}
        {{ btests.as_integer('count(binned.in_' ~ own.number ~ ')') }} as {{ own.size_column }},
        {%- endfor %}
        binned.partner_number, days.window_number, {{ btests.as_integer('count(*)') }} as applications
    from {{ applications }} as binned
    inner join days on binned.applied_on = days.applied_on
    group by binned.partner_number, days.window_number
    having count(*) >= {{ smallest | min | default(1) }}
),

partners as (select distinct partner_number, partner_id from {{ applications }})

select
    {{ btests.window_key('sizes.partner_number', 'sizes.window_number') }} as window_key,
    sizes.partner_number,
    partners.partner_id,
    calendar.*,
    {%- for own in predictors if own.among %}
    sizes.{{ own.size_column }},
    {%- endfor %}
    sizes.applications
from sizes
inner join {{ calendar }} as calendar on sizes.window_number = calendar.window_number
inner join partners on sizes.partner_number = partners.partner_number
{%- endmacro %}


{% macro window_key(partner_number, window_number) %}
    {{ return('(' ~ btests.as_bigint(partner_number) ~ ' * 10000000 + ' ~ window_number ~ ')') }}
{% endmacro %}


{# One number for a partner and a day, which counts up with the days. #}
{% macro day_key(partner_number='partner_number', day='applied_on') %}
    {{ return(btests.window_key(partner_number, btests.days_between(btests.date('2000-01-01'), day))) }}
{% endmacro %}


{# One row per partner-window that some of the predictors score, and application in it. #}
{% macro window_members(applications, windows, predictors, columns) %}
    select
        {%- for column in columns %}
        applications.{{ column }},
        {%- endfor %}
        windows.period_days - 1 - offsets.n as days_left,
        windows.window_key
    from {{ windows }} as windows
    {{ btests.join_members('windows', 'windows.partner_number', applications, btests.longest_period(predictors)) }}
    where {{ btests.is_scored('windows', predictors, by_name=false) }}
{%- endmacro %}


{#
    Joins each row of the alias `windows` to its days, as `offsets`, and to its partner's `applications` on them.
    Partner and day are one key: given two, a planner may join on the partner first, and meet all of their days.
#}
{% macro join_members(windows, partner_number, applications, longest_period) -%}
    inner join ({{ btests.integers(longest_period) }}) as offsets on offsets.n < {{ windows }}.period_days
    inner join {{ applications }} as applications
        on {{ btests.day_key(partner_number, windows ~ '.window_start') }} + offsets.n
            = {{ btests.day_key('applications.partner_number', 'applications.applied_on') }}
{%- endmacro %}


{# Whether a window has a predictor's period and its smallest support: any predictor's, or that of the row's own. #}
{% macro is_scored(windows, predictors, by_name=true) %}
    {% set groups = {} %}
    {% for predictor in predictors %}
        {% do groups.setdefault(windows ~ '.period_days in ' ~ btests.in_list(predictor.grid.period_days)
            ~ ' and ' ~ windows ~ '.' ~ predictor.get('size_column', 'applications')
            ~ ' >= ' ~ btests.supports(predictor) | min, []).append(predictor.name) %}
    {% endfor %}
    {% set conditions = [] %}
    {% for condition, names in groups.items() %}
        {% do conditions.append(condition
            ~ (' and predictor in ' ~ btests.in_list(names) if by_name and groups | length > 1 else '')) %}
    {% endfor %}
    {{ return('((' ~ (conditions | join(') or (') or '1 = 0') ~ '))') }}
{% endmacro %}


{# SQL for the applications of a window that the predictor in the column `name` counts. #}
{% macro window_size(windows, predictors, name='predictor') %}
    {% set cases = [] %}
    {% for own in predictors if own.among %}
        {% do cases.append(' when ' ~ btests.text(own.name) ~ ' then ' ~ windows ~ '.' ~ own.size_column) %}
    {% endfor %}
    {% set all = windows ~ '.applications' %}
    {{ return('case ' ~ name ~ cases | join ~ ' else ' ~ all ~ ' end' if cases else all) }}
{% endmacro %}
