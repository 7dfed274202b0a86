{# One row per sample, from the one row of a fit or a scope. `live` runs to the last application. #}
{% macro samples(dates) -%}
    select
        names.sample_name,
        names.sample_number,
        case names.sample_name
            when 'train' then dates.train_first_day
            when 'test' then dates.test_first_day
            else {{ btests.add_days('coalesce(dates.test_last_day, dates.train_last_day)', 1) }}
        end as first_day,
        case names.sample_name
            when 'train' then dates.train_last_day when 'test' then dates.test_last_day else dates.last_day
        end as last_day
    from {{ dates }} as dates
    cross join ({{ btests.literal_rows({'sample_name': 'text', 'sample_number': 'integer'}, [
        {'sample_name': 'train', 'sample_number': 1},
        {'sample_name': 'test', 'sample_number': 2},
        {'sample_name': 'live', 'sample_number': 3},
    ]) }}) as names
    where names.sample_name != 'test' or dates.test_first_day is not null
{%- endmacro %}


{#
    One row per window that can hold an application. Windows start on a sample's first day, then every period
    (adjacent cover) or every `step_days` (sliding cover), and lie wholly inside their sample; only sliding `live`
    windows reach back into the sample before, so that no day goes unwatched.
#}
{% macro window_calendar(dates, predictors, step_days) %}
{%- set periods, longest = [], btests.longest_period(predictors) -%}
{%- for days in btests.axis_values(predictors, 'period_days') -%}
    {%- do periods.append({'period_days': days, 'step_days': step_days or days}) -%}
{%- endfor -%}
with

covers as (
    select
        *,
        case
            when sample_name = 'live' and {{ 'true' if step_days else 'false' }}
                then lag(first_day) over (partition by period_days order by sample_number)
            else first_day
        end as earliest_start
    from ({{ btests.samples(dates) }}) as samples
    cross join ({{ btests.literal_rows({'period_days': 'integer', 'step_days': 'integer'}, periods) }}) as periods
),

starts as (
    select {{ btests.add_days('dates.last_day', '-days.n') }} as window_start
    from {{ dates }} as dates
    inner join ({{ btests.integers(btests.day_count(*btests.possible_days()) + longest) }}) as days
        on days.n < {{ btests.days_between('dates.first_day', 'dates.last_day') | trim }} + {{ longest }}
)

select
    row_number() over (order by sample_number, period_days, window_start) - 1 as window_number,
    sample_name,
    period_days,
    window_start,
    {{ btests.add_days('window_start', 'period_days - 1') }} as window_end
from starts
inner join covers on starts.window_start >= covers.earliest_start
where
    mod({{ btests.days_between('first_day', 'window_start') | trim }}, step_days) = 0
    and {{ btests.add_days('window_start', 'period_days - 1') }} between first_day and last_day
{%- endmacro %}
