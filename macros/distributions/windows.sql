{#
    One row per window of the calendar. Windows start on a sample's first day, then every period (adjacent cover)
    or every `step_days` (sliding cover), and lie wholly inside their sample; only sliding `live` windows reach
    back into the sample before, so that no day goes unwatched.
#}
{% macro window_calendar(samples, periods, step_days=none) %}
    {%- set series, total = [], namespace(windows=0) -%}
    {%- for sample in samples -%}
        {%- set days_before = btests.day_count(loop.previtem.first_day, sample.first_day) - 1
            if step_days and sample.sample_name == 'live' and not loop.first else 0 -%}
        {%- for period in periods -%}
            {%- set step = step_days or period -%}
            {%- set first_start = btests.day_after(sample.first_day, -([period - 1, days_before] | min // step * step)) -%}
            {%- set count = (btests.day_count(first_start, sample.last_day) - period) // step + 1 -%}
            {%- if count > 0 -%}
                {%- do series.append(dict(
                    sample, period_days=period, step_days=step, first_start=first_start, window_count=count, first_number=total.windows
                )) -%}
                {%- set total.windows = total.windows + count -%}
            {%- endif -%}
        {%- endfor -%}
    {%- endfor -%}
    select
        series.first_number + positions.n as window_number,
        series.sample_name,
        series.period_days,
        {{ btests.add_days('series.first_start', 'positions.n * series.step_days') }} as window_start,
        {{ btests.add_days('series.first_start', 'positions.n * series.step_days + series.period_days - 1') }} as window_end
    from (
        {{ btests.literal_rows({
            'sample_name': 'text', 'period_days': 'integer', 'step_days': 'integer',
            'first_start': 'date', 'window_count': 'integer', 'first_number': 'integer',
        }, series) }}
    ) as series
    inner join ({{ btests.integers(series | map(attribute='window_count') | max | default(1)) }}) as positions
        on positions.n < series.window_count
{%- endmacro %}


{# One row per window of a calendar and day in it, so that applications find their windows by an equality. #}
{% macro window_days(calendar, periods) -%}
    select
        calendar.window_number,
        {{ btests.add_days('calendar.window_start', 'offsets.n') }} as applied_on,
        calendar.period_days - 1 - offsets.n as days_left
    from (select distinct window_number, window_start, period_days from {{ calendar }}) as calendar
    inner join ({{ btests.integers(periods | max | default(1)) }}) as offsets on offsets.n < calendar.period_days
{%- endmacro %}


{% macro window_key(partner_number, window_number) %}
    {{ return('(' ~ btests.as_bigint(partner_number) ~ ' * 10000000 + ' ~ window_number ~ ')') }}
{% endmacro %}


{# One row per partner-window that is large enough for any of the predictors. #}
{% macro partner_windows(applications, calendar, predictors) %}
    {%- set smallest = [] -%}
    {%- for predictor in predictors %}{% do smallest.append(btests.supports(predictor) | min) %}{% endfor -%}
    select
        {{ btests.window_key('sizes.partner_number', 'sizes.window_number') }} as window_key,
        sizes.partner_number,
        partners.partner_id,
        calendar.window_number,
        calendar.sample_name,
        calendar.period_days,
        calendar.window_start,
        calendar.window_end,
        sizes.applications
    from (
        select applications.partner_number, days.window_number, {{ btests.as_integer('count(*)') }} as applications
        from {{ applications }} as applications
        inner join ({{ btests.window_days(calendar, btests.axis_values(predictors, 'period_days')) }}) as days
            on applications.applied_on = days.applied_on
        group by applications.partner_number, days.window_number
        having count(*) >= {{ smallest | min | default(1) }}
    ) as sizes
    inner join {{ calendar }} as calendar on sizes.window_number = calendar.window_number
    inner join (select distinct partner_number, partner_id from {{ applications }}) as partners
        on sizes.partner_number = partners.partner_number
{%- endmacro %}


{# One row per partner-window that some of the predictors score, and application in it. #}
{% macro window_members(applications, windows, predictors, columns) %}
    {%- set periods = btests.axis_values(predictors, 'period_days') -%}
    select
        {%- for column in columns %}
        applications.{{ column }},
        {%- endfor %}
        windows.period_days - 1 - offsets.n as days_left,
        windows.window_key
    from {{ windows }} as windows
    {{ btests.join_members('windows', 'windows.partner_number', applications, periods | max | default(1)) }}
    where {{ btests.is_scored('windows', predictors, by_name=false) }}
{%- endmacro %}


{#
    Joins each row of the alias `windows` to its days, as `offsets`, and to its partner's `applications` on them.
    Partner and day are one key: given two, a planner may join on the partner first, and meet all of their days.
#}
{% macro join_members(windows, partner_number, applications, longest_period) -%}
    {%- set origin = btests.date('2000-01-01') -%}
    inner join ({{ btests.integers(longest_period) }}) as offsets on offsets.n < {{ windows }}.period_days
    inner join {{ applications }} as applications
        on {{ btests.window_key(partner_number, btests.days_between(origin, windows ~ '.window_start')) }} + offsets.n
            = {{ btests.window_key('applications.partner_number', btests.days_between(origin, 'applications.applied_on')) }}
{%- endmacro %}


{# Whether a window has a predictor's period and its smallest support: any predictor's, or that of the row's own. #}
{% macro is_scored(windows, predictors, by_name=true) %}
    {% set groups = {} %}
    {% for predictor in predictors %}
        {% do groups.setdefault(windows ~ '.period_days in ' ~ btests.in_list(predictor.grid.period_days)
            ~ ' and ' ~ windows ~ '.applications >= ' ~ btests.supports(predictor) | min, []).append(predictor.name) %}
    {% endfor %}
    {% set conditions = [] %}
    {% for condition, names in groups.items() %}
        {% do conditions.append(condition ~ (' and predictor in ' ~ btests.in_list(names) if by_name and groups | length > 1 else '')) %}
    {% endfor %}
    {{ return('((' ~ (conditions | join(') or (') or '1 = 0') ~ '))') }}
{% endmacro %}
